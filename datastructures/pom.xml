<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.nfork</groupId>
    <artifactId>nfork</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>nfork-datastructures</artifactId>
  <name>NFork structures</name>
  <description>The built-in structures for aggregate state.</description>

  <properties>
    <internal.javadoc.phase>package</internal.javadoc.phase>
    <errorprone.test>${errorprone.testWithNfs}</errorprone.test>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-runtime-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-processor</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jdt</groupId>
      <artifactId>ecj</artifactId>
      <version>3.46.100</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <testResources>
      <testResource>
        <directory>src/test/resources</directory>
      </testResource>
      <testResource>
        <directory>../processor/src/fixtures/resources</directory>
      </testResource>
    </testResources>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <compileSourceRoots>
                <root>${project.basedir}/src/test/java</root>
                <root>${project.basedir}/../runtime-core/src/fixtures/java</root>
                <root>${project.basedir}/../processor/src/fixtures/java</root>
              </compileSourceRoots>
              <annotationProcessorPaths combine.children="append">
                <path>
                  <groupId>dev.nfork</groupId>
                  <artifactId>nfork-processor</artifactId>
                  <version>${project.version}</version>
                </path>
                <path>
                  <groupId>dev.nfork</groupId>
                  <artifactId>nfork-errorprone-checks</artifactId>
                  <version>${project.version}</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
