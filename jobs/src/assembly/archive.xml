<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>archive</id>
  <formats>
    <!-- The jar is nearly all of it, and is compressed already. -->
    <format>tar</format>
  </formats>
  <files>
    <file>
      <source>${project.build.directory}/edgewise.jar</source>
    </file>
    <file>
      <source>../submit/edgewise</source>
      <outputDirectory>submit</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>src/assembly/spark-pom.xml</source>
      <outputDirectory>submit</outputDirectory>
      <filtered>true</filtered>
    </file>
  </files>
  <fileSets>
    <fileSet>
      <directory>..</directory>
      <outputDirectory>.</outputDirectory>
      <includes>
        <include>README.md</include>
        <include>conf/**</include>
        <include>docs/**</include>
        <include>examples/**</include>
        <include>notebooks/**</include>
        <include>submit/*.*</include>
      </includes>
    </fileSet>
  </fileSets>
</assembly>
