<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/tauscope/samples">
    <file>bird.svg</file>
    <file>butterfly.svg</file>
    <file compressed="true">cube.off</file>
    <file compressed="true">cylinder.off</file>
    <file>floor-plan.tauscope</file>
    <file>gear.svg</file>
    <file>hand.svg</file>
    <file>horse.svg</file>
    <file compressed="true">knot.off</file>
    <file>leaf.svg</file>
    <file>letters.svg</file>
    <file compressed="true">maze.tauscope</file>
    <file>random.csv</file>
    <file compressed="true">sphere.off</file>
    <file>spiral.tauscope</file>
    <file>star.csv</file>
    <file compressed="true">torus.off</file>
    <file>trefoil.csv</file>
  </gresource>
</gresources>
