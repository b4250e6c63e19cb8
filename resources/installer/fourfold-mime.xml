<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-fourfold-study">
    <comment>Fourfold study</comment>
    <sub-class-of type="application/json"/>
    <icon name="fourfold"/>
    <glob pattern="*.fourfold"/>
  </mime-type>
</mime-info>
