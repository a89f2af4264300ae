<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.nfork</groupId>
    <artifactId>nfork</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>nfork-jmh</artifactId>
  <description>Benchmarks and baselines.</description>

  <dependencies>
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-examples</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
