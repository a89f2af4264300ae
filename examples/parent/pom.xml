<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <!-- The toolchain, the compiler's flags, JUnit and the jar's manifest come from there. -->
  <parent>
    <groupId>dev.nfork</groupId>
    <artifactId>nfork-base</artifactId>
    <version>0.2.0</version>
    <relativePath>../base/pom.xml</relativePath>
  </parent>
  <artifactId>nfork-parent</artifactId>
  <packaging>pom</packaging>
  <name>NFork parent</name>
  <description>The parent of a project with network functions: mvn package gives target/ARTIFACT.jar.</description>

  <properties>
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
          <annotationProcessorPaths>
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

  <profiles>
    <!-- For a project that carries NFork, as `nfork new` and `nfork upgrade` leave it. -->
    <profile>
      <id>nfork-carried</id>
      <activation>
        <file>
          <exists>.nfork/extension.jar</exists>
        </file>
      </activation>
      <!-- For IDEs that do not run the extension. -->
      <repositories>
        <repository>
          <id>nfork-carried</id>
          <url>${project.baseUri}.nfork/repository</url>
          <snapshots>
            <enabled>false</enabled>
          </snapshots>
        </repository>
      </repositories>
      <build>
        <plugins>
          <!-- Installs the carried jars before Maven resolves any. A dependency of a plugin is the
               only extension that can be named by a path; which plugin does not matter. -->
          <plugin>
            <artifactId>maven-toolchains-plugin</artifactId>
            <extensions>true</extensions>
            <dependencies>
              <dependency>
                <groupId>dev.nfork</groupId>
                <artifactId>nfork-extension</artifactId>
                <version>${nfork.version}</version>
                <scope>system</scope>
                <systemPath>${project.basedir}/.nfork/extension.jar</systemPath>
              </dependency>
            </dependencies>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
