<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/tauscope/Tauscope">
    <file>window.ui</file>
    <file>sidebar.ui</file>
    <file>edit-panel.ui</file>
    <file>export-dialog.ui</file>
    <file>measure-table.ui</file>
    <file>notice-bar.ui</file>
    <file alias="gtk/help-overlay.ui">shortcuts.ui</file>
    <file alias="gtk/menus.ui">menus.ui</file>
    <file>style.css</file>
    <file>gschemas.compiled</file>
  </gresource>
  <gresource prefix="/org/tauscope/Tauscope/icons/scalable/apps">
    <file alias="org.tauscope.Tauscope.svg">icons/org.tauscope.Tauscope.svg</file>
  </gresource>
  <gresource prefix="/org/tauscope/Tauscope/icons/scalable/actions">
    <file alias="tool-ellipse-symbolic.svg">icons/tool-ellipse-symbolic.svg</file>
    <file alias="tool-ends-symbolic.svg">icons/tool-ends-symbolic.svg</file>
    <file alias="tool-freehand-symbolic.svg">icons/tool-freehand-symbolic.svg</file>
    <file alias="tool-pan-symbolic.svg">icons/tool-pan-symbolic.svg</file>
    <file alias="tool-pen-symbolic.svg">icons/tool-pen-symbolic.svg</file>
    <file alias="tool-point-symbolic.svg">icons/tool-point-symbolic.svg</file>
    <file alias="tool-profile-symbolic.svg">icons/tool-profile-symbolic.svg</file>
    <file alias="tool-rectangle-symbolic.svg">icons/tool-rectangle-symbolic.svg</file>
    <file alias="tool-select-symbolic.svg">icons/tool-select-symbolic.svg</file>
    <file alias="tool-text-symbolic.svg">icons/tool-text-symbolic.svg</file>
  </gresource>
</gresources>
