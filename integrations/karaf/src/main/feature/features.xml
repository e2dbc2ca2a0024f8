<?xml version="1.0" encoding="UTF-8"?>
<features xmlns="http://karaf.apache.org/xmlns/features/v1.6.0" name="patchbay-${project.version}">
  <feature name="patchbay" version="${project.version}" description="Picks and calls the right implementation of an interface">
    <!-- A swap or a rollback installs code, and a run reads and writes any file, so they take the role that bundle:install takes. -->
    <config name="org.apache.karaf.command.acl.patchbay">
      swap = admin
      rollback = admin
      run = admin
    </config>
    <feature>scr</feature>
    <bundle>mvn:dev.patchbay/patchbay-api/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-consumer/${project.version}</bundle>
  </feature>

  <feature name="patchbay-pipeline" version="${project.version}" description="Checks, enriches and stores the records in files">
    <feature version="${project.version}">patchbay</feature>
    <feature>spifly</feature>
    <bundle>mvn:dev.patchbay/patchbay-cli/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-events/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-format-csv/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-format-json/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-format-xml/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-pipeline/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-store-jsonl/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-store-postgres/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-store-sqlite/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-validation/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-validator-bean/${project.version}</bundle>
    <bundle>mvn:dev.patchbay/patchbay-validator-schema/${project.version}</bundle>
    <bundle dependency="true">mvn:com.fasterxml/classmate/1.7.1</bundle>
    <bundle dependency="true">mvn:org.glassfish.expressly/expressly/6.0.0</bundle>
    <bundle dependency="true">mvn:de.siegmar/fastcsv/4.4.0</bundle>
    <bundle dependency="true">mvn:org.hibernate.validator/hibernate-validator/9.1.0.Final</bundle>
    <bundle dependency="true">mvn:com.ethlo.time/itu/1.17.0</bundle>
    <bundle dependency="true">mvn:com.fasterxml.jackson.core/jackson-annotations/2.21</bundle>
    <bundle dependency="true">mvn:tools.jackson.core/jackson-core/3.1.8</bundle>
    <bundle dependency="true">mvn:tools.jackson.core/jackson-databind/3.1.8</bundle>
    <bundle dependency="true">mvn:tools.jackson.dataformat/jackson-dataformat-yaml/3.1.8</bundle>
    <bundle dependency="true">mvn:jakarta.el/jakarta.el-api/6.0.1</bundle>
    <bundle dependency="true">mvn:jakarta.validation/jakarta.validation-api/3.1.1</bundle>
    <bundle dependency="true">mvn:org.jboss.logging/jboss-logging/3.6.1.Final</bundle>
    <bundle dependency="true">mvn:com.networknt/json-schema-validator/3.0.9</bundle>
    <bundle dependency="true">mvn:info.picocli/picocli/4.7.7</bundle>
    <bundle dependency="true">mvn:org.postgresql/postgresql/42.7.15</bundle>
    <bundle dependency="true">mvn:org.snakeyaml/snakeyaml-engine/3.0.1</bundle>
    <bundle dependency="true">mvn:org.xerial/sqlite-jdbc/3.54.1.0</bundle>
    <bundle dependency="true">mvn:org.codehaus.woodstox/stax2-api/4.3.1</bundle>
    <bundle dependency="true">mvn:com.fasterxml.woodstox/woodstox-core/7.3.0</bundle>
  </feature>
</features>
