<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.nfork</groupId>
    <artifactId>nfork</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>nfork-annotations</artifactId>
  <name>NFork annotations</name>
  <description>What handler code sees.</description>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
