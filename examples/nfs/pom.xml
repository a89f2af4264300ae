<?xml version="1.0" encoding="UTF-8"?>
<!-- No module: the examples module packs this jar from its own classes, and `new` installs it. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.nfork</groupId>
  <artifactId>nfork-nfs</artifactId>
  <version>0.2.0</version>
  <description>The shipped network functions, as stages for a chain.</description>

  <dependencies>
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-datastructures</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
