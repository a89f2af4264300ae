<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.nfork</groupId>
    <artifactId>nfork</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>nfork-examples</artifactId>
  <description>The shipped network functions.</description>

  <properties>
    <!-- NFs are checked in every build, the quick one too. -->
    <errorprone.main>${errorprone.strict}</errorprone.main>
    <maven.compiler.fork>true</maven.compiler.fork>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-datastructures</artifactId>
      <version>${project.version}</version>
    </dependency>
    <!-- The processor path does not order the reactor; these two do. -->
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-processor</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-errorprone-checks</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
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
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <argLine>${jvm.access}</argLine>
          <systemPropertyVariables>
            <nfork.jar>${project.build.directory}/${project.artifactId}.jar</nfork.jar>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
