<?xml version="1.0" encoding="UTF-8"?>
<!-- Lays out the published artifacts as a Maven repository, among the examples' classes. -->
<project default="bundle">
  <property name="classes" location="${project.build.outputDirectory}"/>
  <property name="bundle" location="${classes}/META-INF/nfork/bundle"/>
  <property name="v" value="${project.version}"/>

  <macrodef name="nfs-jar">
    <attribute name="suffix"/>
    <element name="contents" implicit="true"/>
    <sequential>
      <jar destfile="${bundle}/dev/nfork/nfork-nfs/${v}/nfork-nfs-${v}@{suffix}.jar"
           modificationtime="2020-01-01T00:00:00">
        <manifest>
          <attribute name="Created-By" value="NFork"/>
        </manifest>
        <contents/>
      </jar>
    </sequential>
  </macrodef>

  <target name="bundle">
    <delete dir="${bundle}"/>
    <copy file="../pom.xml" tofile="${bundle}/dev/nfork/nfork/${v}/nfork-${v}.pom"/>
    <copy todir="${bundle}/dev/nfork">
      <fileset dir=".." excludes="examples/pom.xml examples/target/** jmh/**">
        <include name="*/pom.xml"/>
        <include name="examples/*/pom.xml"/>
        <include name="*/${build.folder}/nfork-*-${v}*.jar"/>
        <include name="examples/*/${build.folder}/nfork-*-${v}*.jar"/>
      </fileset>
      <firstmatchmapper>
        <regexpmapper from="([^/]+)/pom\.xml$$" to="nfork-\1/${v}/nfork-\1-${v}.pom" handledirsep="true"/>
        <regexpmapper from="([^/]+)/target.*/(nfork-\1-\Q${v}\E(-sources|-javadoc)?\.jar)$$" to="nfork-\1/${v}/\2"
                      handledirsep="true"/>
      </firstmatchmapper>
    </copy>

    <nfs-jar suffix="">
      <fileset dir="${classes}"
               includes="dev/nfork/examples/** META-INF/nfork/sources/** META-INF/services/*.Program"/>
    </nfs-jar>
    <nfs-jar suffix="-sources">
      <fileset dir="src/main/java" includes="dev/nfork/examples/**"/>
    </nfs-jar>
    <nfs-jar suffix="-javadoc">
      <fileset dir="src/main/bundle/javadoc"/>
    </nfs-jar>

    <!-- A class loader cannot list a folder. -->
    <pathconvert property="files" pathsep=" " dirsep="/">
      <sort>
        <fileset dir="${bundle}"/>
      </sort>
      <map from="${bundle}${file.separator}" to=""/>
    </pathconvert>
    <echo file="${bundle}/bundle.properties" message="version=${v}&#10;files=${files}&#10;"/>
  </target>
</project>
