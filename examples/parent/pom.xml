<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <!-- The toolchain, the compiler's flags, JUnit and the jar's manifest come from the root. -->
  <parent>
    <groupId>dev.nfork</groupId>
    <artifactId>nfork</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>nfork-parent</artifactId>
  <packaging>pom</packaging>
  <description>The parent of a project with network functions: mvn package gives target/ARTIFACT.jar.</description>

  <properties>
    <maven.compiler.failOnWarning>false</maven.compiler.failOnWarning>
    <errorprone.main>-Xplugin:ErrorProne ${errorprone.options}</errorprone.main>
    <errorprone.test>${errorprone.main}</errorprone.test>
    <test.listeners/>
    <!-- Name a folder that does not exist, to keep the source out of the jar. -->
    <nfork.sources>src/main/java</nfork.sources>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.nfork</groupId>
        <artifactId>nfork-nfs</artifactId>
        <version>${nfork.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-datastructures</artifactId>
      <version>${nfork.version}</version>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <!-- For the HTML report of a profile, which shows the NF's source. -->
      <resource>
        <directory>${nfork.sources}</directory>
        <targetPath>META-INF/nfork/sources</targetPath>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <annotationProcessorPaths combine.self="override">
            <path>
              <groupId>com.google.errorprone</groupId>
              <artifactId>error_prone_core</artifactId>
              <version>${errorprone.version}</version>
            </path>
            <path>
              <groupId>dev.nfork</groupId>
              <artifactId>nfork-processor</artifactId>
              <version>${nfork.version}</version>
            </path>
            <path>
              <groupId>dev.nfork</groupId>
              <artifactId>nfork-errorprone-checks</artifactId>
              <version>${nfork.version}</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <!-- The only jar in target/ is the one that runs. -->
          <outputDirectory>${project.build.directory}/plain</outputDirectory>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
