<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.patchbay</groupId>
    <artifactId>patchbay-plugin-parent</artifactId>
    <version>1.2.0</version>
    <relativePath>../../../plugin-parent</relativePath>
  </parent>
  <groupId>com.example</groupId>
  <artifactId>french</artifactId>
  <version>2.0.0</version>
  <dependencies>
    <dependency>
      <groupId>com.example</groupId>
      <artifactId>greeter</artifactId>
      <version>1.0.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <!-- It goes into the plugin's lib/, and the application never sees it. -->
      <groupId>com.google.guava</groupId>
      <artifactId>guava</artifactId>
      <version>33.4.8-jre</version>
    </dependency>
  </dependencies>
</project>
