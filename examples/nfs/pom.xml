<?xml version="1.0" encoding="UTF-8"?>
<!-- No module: the examples module packs this jar from its own classes, in bundle.xml. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.nfork</groupId>
    <artifactId>nfork</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>nfork-nfs</artifactId>
  <name>NFork network functions</name>
  <description>The shipped network functions, as stages for a chain.</description>

  <dependencies>
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-datastructures</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
