<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.nfork</groupId>
    <artifactId>nfork</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>nfork-examples</artifactId>
  <name>NFork examples</name>
  <description>The shipped network functions.</description>

  <properties>
    <!-- Not published. -->
    <maven.source.skip>true</maven.source.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <errorprone.test>${errorprone.testWithNfs}</errorprone.test>
    <!-- NFs are checked in every build, the quick one too. -->
    <errorprone.main>${errorprone.examples}</errorprone.main>
    <maven.compiler.fork>true</maven.compiler.fork>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-datastructures</artifactId>
      <version>${project.version}</version>
    </dependency>
    <!-- The processor path does not order the reactor; this does. -->
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-processor</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <!-- For the order too: the jar carries it. -->
    <dependency>
      <groupId>dev.nfork</groupId>
      <artifactId>nfork-extension</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.4.1</version>
      <scope>test</scope>
    </dependency>
    <!-- Runs stage.xml. The version is the antrun plugin's. -->
    <dependency>
      <groupId>org.apache.ant</groupId>
      <artifactId>ant</artifactId>
      <version>1.10.12</version>
      <scope>test</scope>
    </dependency>
    <!-- Without it, ArchUnit's logging warns that it has nowhere to go. -->
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <version>2.0.17</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <!-- For the HTML report of a profile, which shows the NF's source. -->
      <resource>
        <directory>src/main/java</directory>
        <includes>
          <include>dev/nfork/examples/**</include>
        </includes>
        <targetPath>META-INF/nfork/sources</targetPath>
      </resource>
    </resources>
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
        <executions>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <compileSourceRoots>
                <root>${project.basedir}/src/test/java</root>
                <root>${project.basedir}/../runtime-core/src/fixtures/java</root>
              </compileSourceRoots>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- `new` and `upgrade` take our artifacts from the jar, so they need no checkout. -->
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <id>bundle</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <ant antfile="src/main/bundle/bundle.xml"/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <argLine>${jvm.access}</argLine>
          <additionalClasspathElements>${test.listeners}</additionalClasspathElements>
          <systemPropertyVariables>
            <nfork.jar>${project.build.directory}/${project.artifactId}.jar</nfork.jar>
            <nfork.maven.home>${maven.home}</nfork.maven.home>
            <nfork.maven.java>${java.home}</nfork.maven.java>
            <nfork.maven.repository>${settings.localRepository}</nfork.maven.repository>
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

  <profiles>
    <profile>
      <id>release</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-antrun-plugin</artifactId>
            <executions>
              <execution>
                <id>stage</id>
                <phase>verify</phase>
                <goals>
                  <goal>run</goal>
                </goals>
                <configuration>
                  <target>
                    <ant antfile="src/main/bundle/stage.xml"/>
                  </target>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
