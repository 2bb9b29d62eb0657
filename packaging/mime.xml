<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-freefem">
    <comment>FreeFEM script</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.edp"/>
    <glob pattern="*.idp"/>
  </mime-type>
</mime-info>
