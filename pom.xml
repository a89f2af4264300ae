<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <!-- The toolchain, the compiler's flags, JUnit and the runnable jar come from there. -->
  <parent>
    <groupId>dev.nfork</groupId>
    <artifactId>nfork-base</artifactId>
    <version>0.2.0</version>
    <relativePath>examples/base/pom.xml</relativePath>
  </parent>
  <artifactId>nfork</artifactId>
  <version>0.2.0</version>
  <packaging>pom</packaging>
  <name>NFork</name>
  <description>Sequential Java network functions that run on every core.</description>

  <modules>
    <module>examples/base</module>
    <module>annotations</module>
    <module>nic</module>
    <module>profiler-report</module>
    <module>errorprone-checks</module>
    <module>processor</module>
    <module>runtime-core</module>
    <module>datastructures</module>
    <module>examples/extension</module>
    <module>examples</module>
    <module>jmh</module>
  </modules>

  <properties>
    <build.folder>target</build.folder>
    <!-- The same sources give the same jars, so that an upgrade changes only what has changed. -->
    <project.build.outputTimestamp>2020-01-01T00:00:00Z</project.build.outputTimestamp>
    <maven.compiler.failOnWarning>true</maven.compiler.failOnWarning>
    <!-- Tags that would only repeat a name are left out. -->
    <doclint>all,-missing</doclint>
    <maven.javadoc.failOnWarnings>true</maven.javadoc.failOnWarnings>
    <!-- A published module with no public package sets this to package. -->
    <internal.javadoc.phase>none</internal.javadoc.phase>
    <internal.javadoc.folder>${project.basedir}/../examples/src/main/bundle/javadoc</internal.javadoc.folder>
    <errorprone.strict>-Xplugin:ErrorProne ${errorprone.options} -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=dev.nfork -XepOpt:NullAway:JSpecifyMode=true</errorprone.strict>
    <errorprone.main>${errorprone.strict}</errorprone.main>
    <errorprone.examples>${errorprone.strict}</errorprone.examples>
    <errorprone.test>-Xplugin:ErrorProne ${errorprone.options} -Xep:NullAway:OFF -XepOpt:NullAway:AnnotatedPackages=dev.nfork</errorprone.test>
    <!-- The tests' NFs report what they saw in strings. -->
    <errorprone.testWithNfs>-Xplugin:ErrorProne ${errorprone.options} -Xep:NullAway:OFF -XepOpt:NullAway:AnnotatedPackages=dev.nfork -Xep:HandlerAllocation:OFF</errorprone.testWithNfs>
    <!-- Holds the listener that names skipped tests, for every module. -->
    <test.listeners>${project.basedir}/../annotations/target/test-classes</test.listeners>
  </properties>

  <build>
    <directory>${project.basedir}/${build.folder}</directory>
    <outputDirectory>${project.build.directory}/classes</outputDirectory>
    <pluginManagement>
      <plugins>
        <!-- For the modules with public packages. -->
        <plugin>
          <artifactId>maven-javadoc-plugin</artifactId>
          <version>3.12.0</version>
          <configuration>
            <excludePackageNames>dev.nfork.internal:dev.nfork.internal.*</excludePackageNames>
            <detectOfflineLinks>false</detectOfflineLinks>
            <quiet>true</quiet>
            <use>false</use>
            <!-- By default a copyright notice. -->
            <bottom>NFork ${project.version}</bottom>
            <additionalOptions>
              <option>--no-fonts</option>
            </additionalOptions>
            <additionalJOptions>
              <option>-J-XX:TieredStopAtLevel=1</option>
              <option>-J-XX:+UseSerialGC</option>
            </additionalJOptions>
          </configuration>
          <executions>
            <execution>
              <goals>
                <goal>jar</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
      </plugins>
    </pluginManagement>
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
              <groupId>com.uber.nullaway</groupId>
              <artifactId>nullaway</artifactId>
              <version>0.14.4</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <additionalClasspathElements>${test.listeners}</additionalClasspathElements>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
        <version>3.3.1</version>
        <configuration>
          <excludeResources>true</excludeResources>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>jar-no-fork</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <!-- Central wants Javadoc with every jar. This is a page that says where the API is. -->
          <execution>
            <id>internal-javadoc</id>
            <phase>${internal.javadoc.phase}</phase>
            <goals>
              <goal>jar</goal>
            </goals>
            <configuration>
              <classifier>javadoc</classifier>
              <classesDirectory>${internal.javadoc.folder}</classesDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The build that the nfork script runs: no tests, and no checks but those for handler code.
         It has its own folders, so that a full build never takes its classes as checked. -->
    <profile>
      <id>nfork-quick</id>
      <properties>
        <build.folder>target/quick</build.folder>
        <maven.test.skip>true</maven.test.skip>
        <maven.compiler.fork>false</maven.compiler.fork>
        <doclint>none</doclint>
        <maven.javadoc.failOnWarnings>false</maven.javadoc.failOnWarnings>
        <!-- The argument cannot be empty, so it repeats a default. -->
        <errorprone.main>-implicit:class</errorprone.main>
        <errorprone.examples>-Xplugin:ErrorProne ${errorprone.options} -XepDisableAllChecks</errorprone.examples>
      </properties>
    </profile>
    <!-- Stages a signed bundle for Maven Central in examples/target/central, and uploads nothing.
         NFork has no home page, public repository, licence or named developer, so these have no defaults. -->
    <profile>
      <id>release</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-enforcer-plugin</artifactId>
            <version>3.6.3</version>
            <executions>
              <execution>
                <id>require-metadata</id>
                <goals>
                  <goal>enforce</goal>
                </goals>
                <configuration>
                  <rules>
                    <requireProperty><property>publish.url</property><regex>.*\S.*</regex></requireProperty>
                    <requireProperty><property>publish.license.name</property><regex>.*\S.*</regex></requireProperty>
                    <requireProperty><property>publish.license.url</property><regex>.*\S.*</regex></requireProperty>
                    <requireProperty><property>publish.developer.name</property><regex>.*\S.*</regex></requireProperty>
                    <requireProperty><property>publish.developer.email</property><regex>.*\S.*</regex></requireProperty>
                    <requireProperty><property>publish.scm.url</property><regex>.*\S.*</regex></requireProperty>
                    <requireProperty><property>publish.scm.connection</property><regex>.*\S.*</regex></requireProperty>
                    <requireProperty><property>publish.key</property><regex>.*\S.*</regex></requireProperty>
                  </rules>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
