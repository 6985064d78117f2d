# `ninja tauscope-pot` writes the template. A translation is LANG.po here, named in LINGUAS.
i18n.gettext('tauscope', preset: 'glib')
