<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.tauscope.Tauscope</id>
  <name>Tauscope</name>
  <summary>Explore smooth distance fields</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <description>
    <p>
      Tauscope computes the smooth signed distance to a shape, with its gradient, curvature and
      medial axis, and redraws them as you drag the smoothing length or edit the shape.
    </p>
    <ul>
      <li>Opens silhouettes, SVG drawings, point lists, meshes and image stacks</li>
      <li>Shows contours, winding numbers, gradients, slices and isosurfaces</li>
      <li>Exports figures, arrays, distance textures, offset curves and surfaces</li>
    </ul>
  </description>
  <launchable type="desktop-id">org.tauscope.Tauscope.desktop</launchable>
  <provides>
    <binary>tauscope</binary>
    <binary>tauscope-cli</binary>
    <mediatype>application/x-tauscope</mediatype>
  </provides>
  <supports>
    <control>pointing</control>
    <control>keyboard</control>
  </supports>
  <translation type="gettext">tauscope</translation>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="0.1.0" date="2026-12-21"/>
  </releases>
</component>
