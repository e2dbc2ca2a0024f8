<?xml version="1.0" encoding="UTF-8"?>
<features xmlns="http://karaf.apache.org/xmlns/features/v1.6.0" name="patchbay-${project.version}">
  <feature name="patchbay" version="${project.version}" description="Picks and calls the right implementation of an interface">
    <!-- A swap or a rollback installs code, so it takes the role that bundle:install takes. -->
    <config name="org.apache.karaf.command.acl.patchbay">
      swap = admin
      rollback = admin
    </config>
    <feature>scr</feature>
    <bundle>mvn:dev.patchbay/patchbay-api/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-consumer/${project.version}</bundle>
  </feature>
</features>
