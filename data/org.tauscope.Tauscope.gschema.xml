<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="tauscope">
  <enum id="org.tauscope.Tauscope.ColorScheme">
    <value nick="system" value="0"/>
    <value nick="light" value="1"/>
    <value nick="dark" value="2"/>
  </enum>
  <schema id="org.tauscope.Tauscope" path="/org/tauscope/Tauscope/">
    <key name="window-size" type="(ii)">
      <default>(1180, 820)</default>
      <summary>Width and height of the window</summary>
    </key>
    <key name="maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximised</summary>
    </key>
    <key name="color-scheme" enum="org.tauscope.Tauscope.ColorScheme">
      <default>'system'</default>
      <summary>Light or dark appearance</summary>
    </key>
    <key name="tau-cells" type="d">
      <range min="0.001" max="10000"/>
      <default>1</default>
      <summary>Smoothing length, in cells</summary>
    </key>
    <key name="subcell-sources" type="b">
      <default>false</default>
      <summary>Whether sources lie on the outline and not on the grid</summary>
    </key>
    <key name="negative-inside" type="b">
      <default>false</default>
      <summary>Whether signed distances are negative inside</summary>
    </key>
    <key name="style" type="as">
      <default>[]</default>
      <summary>Look of the picture</summary>
      <description>Options of tauscope-cli render, each name followed by its value.</description>
    </key>
    <key name="folded-sections" type="as">
      <default>['display', 'precision', 'grid']</default>
      <summary>Sections of the sidebar that are folded away</summary>
    </key>
    <key name="hover-probe" type="b">
      <default>true</default>
      <summary>Whether the probe follows the pointer</summary>
    </key>
    <key name="export-width" type="i">
      <range min="200" max="16000"/>
      <default>2000</default>
      <summary>Width of exported pictures, in pixels</summary>
    </key>
    <key name="recent-files" type="aay">
      <default>[]</default>
      <summary>Files opened or saved lately, the latest first</summary>
    </key>
  </schema>
</schemalist>
