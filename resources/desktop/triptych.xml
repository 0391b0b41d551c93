<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-triptych-project">
    <comment>Triptych project</comment>
    <sub-class-of type="application/json"/>
    <icon name="triptych"/>
    <glob pattern="*.triptych"/>
  </mime-type>
</mime-info>
