<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <!-- No parent: Patchbay's own checks and versions would be forced on every plugin. -->
  <groupId>dev.patchbay</groupId>
  <artifactId>patchbay-plugin-parent</artifactId>
  <version>1.2.0</version>
  <packaging>pom</packaging>
  <!-- The parent of a plugin's POM. It builds one jar, with the plugin's libraries in lib/. -->

  <properties>
    <patchbay.version>1.2.0</patchbay.version>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <project.build.outputTimestamp>2026-12-21T00:00:00Z</project.build.outputTimestamp>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.patchbay</groupId>
      <artifactId>patchbay-api</artifactId>
      <version>${patchbay.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.service.component.annotations</artifactId>
      <version>1.5.1</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.patchbay</groupId>
      <artifactId>patchbay-junit</artifactId>
      <version>${patchbay.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <version>5.14.5</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <!-- A library that the POM no longer names must not stay in the jar. -->
        <artifactId>maven-clean-plugin</artifactId>
        <version>3.5.0</version>
        <executions>
          <execution>
            <id>old-libraries</id>
            <phase>initialize</phase>
            <goals>
              <goal>clean</goal>
            </goals>
            <configuration>
              <excludeDefaultDirectories>true</excludeDefaultDirectories>
              <filesets>
                <fileset>
                  <directory>${project.build.directory}/embedded</directory>
                </fileset>
                <fileset>
                  <directory>${project.build.outputDirectory}/lib</directory>
                </fileset>
              </filesets>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- What the application has, such as its interfaces, is a dependency of scope provided, and stays out. -->
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
        <executions>
          <execution>
            <id>libraries</id>
            <phase>generate-resources</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <includeTypes>jar</includeTypes>
              <prependGroupId>true</prependGroupId>
              <outputDirectory>${project.build.directory}/embedded</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- Writes the bundle's manifest, and a descriptor for each @Component. A file bnd.bnd adds to this. -->
        <groupId>biz.aQute.bnd</groupId>
        <artifactId>bnd-maven-plugin</artifactId>
        <version>7.2.1</version>
        <configuration>
          <!-- Libraries mention much that they do not need, so imports are mandatory only in a plugin that has none. -->
          <bnd><![CDATA[
libraries: ${project.build.directory}/embedded
Bundle-SymbolicName: ${project.groupId}.${project.artifactId}
Import-Package: dev.patchbay.*, *;resolution:=${if;${isdir;${libraries}};optional;mandatory}
-includeresource.libraries: ${if;${isdir;${libraries}};lib/=${libraries}/;-nothing};lib:=true
-fixupmessages.libraries: Classes found in the wrong directory;is:=ignore, Unused Import-Package;is:=ignore
-noextraheaders: true
-noimportjava: true
-removeheaders: Private-Package
]]></bnd>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>bnd-process</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <version>3.4.2</version>
        <configuration>
          <archive>
            <manifestFile>${project.build.outputDirectory}/META-INF/MANIFEST.MF</manifestFile>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.4</version>
      </plugin>
    </plugins>
  </build>
</project>
