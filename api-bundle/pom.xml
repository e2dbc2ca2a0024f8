<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.patchbay</groupId>
    <artifactId>patchbay-parent</artifactId>
    <version>1.2.0</version>
  </parent>
  <artifactId>patchbay-api</artifactId>
  <description>The interfaces, annotations and values of Patchbay.</description>

  <properties>
    <javadoc.skip>false</javadoc.skip>
  </properties>
</project>
