<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tauscope">
    <comment>Tauscope document</comment>
    <sub-class-of type="application/json"/>
    <icon name="org.tauscope.Tauscope"/>
    <glob pattern="*.tauscope"/>
  </mime-type>
</mime-info>
