#!/bin/bash
# Bash completion for tauscope-cli. Options, fields and views come from its own help.

_tauscope_cli() {
    local program=$1 word=$2 before=$3 command=${COMP_WORDS[1]} choices='' done=''
    [ "$word" = = ] && word=''
    [ "$before" = = ] && before=${COMP_WORDS[COMP_CWORD - 2]}
    case $COMP_CWORD:$before:$word in
    1:*) choices='compute render extract info paper --help --version' ;;
    *:--field:* | *:--view:*)
        choices=$(LC_ALL=C "$program" "$command" --help 2>/dev/null |
            sed -n '/^\(Fields\|Views\):/,/^$/s/^  \([^ ]*\).*/\1/p')
        done=${word%"${word##*,}"}
        ;;
    *:--sources:*) choices='grid subcell pixels' ;;
    *:--foreground:*) choices='auto light dark alpha' ;;
    *:--as:*) choices='curve points' ;;
    *:--engine:*) choices='auto shells tiles' ;;
    *:--cpu:*) choices='scalar avx2 avx512' ;;
    *:*:-*)
        choices=$("$program" "$command" --help 2>/dev/null |
            sed -n 's/^  \(-., \)\?\(--[a-z0-9-]*\).*/\2/p')
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -P "$done" -W "$choices" -- "${word#"$done"}")
}

complete -o default -F _tauscope_cli tauscope-cli
