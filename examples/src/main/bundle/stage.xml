<?xml version="1.0" encoding="UTF-8"?>
<!-- Makes what bundle.xml has laid out into the signed archive that Maven Central takes. -->
<project default="stage">
  <property name="bundle" location="${project.build.outputDirectory}/META-INF/nfork/bundle"/>
  <property name="staged" location="${project.build.directory}/central/repository"/>
  <property name="archive" location="${project.build.directory}/central/nfork-${project.version}-bundle.zip"/>

  <target name="stage">
    <delete dir="${staged}"/>
    <delete file="${archive}"/>
    <copy todir="${staged}">
      <fileset dir="${bundle}" includes="**/*.jar"/>
    </copy>
    <xslt basedir="${bundle}" includes="**/*.pom" destdir="${staged}" style="src/main/bundle/central.xsl">
      <identitymapper/>
      <param name="url" expression="${publish.url}"/>
      <param name="licenseName" expression="${publish.license.name}"/>
      <param name="licenseUrl" expression="${publish.license.url}"/>
      <param name="developerName" expression="${publish.developer.name}"/>
      <param name="developerEmail" expression="${publish.developer.email}"/>
      <param name="scmUrl" expression="${publish.scm.url}"/>
      <param name="scmConnection" expression="${publish.scm.connection}"/>
    </xslt>

    <fileset id="artifacts" dir="${staged}" includes="**/*.jar **/*.pom"/>
    <apply executable="gpg" failonerror="true">
      <arg line="--batch --armor --detach-sign --local-user"/>
      <arg value="${publish.key}"/>
      <fileset refid="artifacts"/>
    </apply>
    <checksum algorithm="MD5" fileext=".md5">
      <fileset refid="artifacts"/>
    </checksum>
    <checksum algorithm="SHA-1" fileext=".sha1">
      <fileset refid="artifacts"/>
    </checksum>
    <zip destfile="${archive}" basedir="${staged}"/>
  </target>
</project>
