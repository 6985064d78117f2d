#!/bin/bash
# Bash completion for tauscope-cli, which gives the words itself.

_tauscope_cli() {
    local program=$1 word=$2 before=$3 command=${COMP_WORDS[1]} choices='' done=''
    [ "$word" = = ] && word=''
    [ "$before" = = ] && before=${COMP_WORDS[COMP_CWORD - 2]}
    case $COMP_CWORD:$before:$word in
    1:*) choices=$("$program" --complete) ;;
    *:*:-*) choices=$("$program" --complete "$command") ;;
    *:--*:*)
        choices=$("$program" --complete "$command" "$before")
        done=${word%"${word##*,}"}
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -P "$done" -W "$choices" -- "${word#"$done"}")
}

complete -o default -F _tauscope_cli tauscope-cli
