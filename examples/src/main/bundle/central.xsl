<?xml version="1.0" encoding="UTF-8"?>
<!-- Adds to a POM what Maven Central demands, and only a publisher can say. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns="http://maven.apache.org/POM/4.0.0" xmlns:m="http://maven.apache.org/POM/4.0.0"
                exclude-result-prefixes="m">
  <xsl:output encoding="UTF-8" indent="yes"/>
  <xsl:strip-space elements="*"/>
  <xsl:param name="url"/>
  <xsl:param name="licenseName"/>
  <xsl:param name="licenseUrl"/>
  <xsl:param name="developerName"/>
  <xsl:param name="developerEmail"/>
  <xsl:param name="scmUrl"/>
  <xsl:param name="scmConnection"/>

  <xsl:template match="@*|node()">
    <xsl:copy>
      <xsl:apply-templates select="@*|node()"/>
    </xsl:copy>
  </xsl:template>

  <xsl:template match="/m:project/m:description">
    <xsl:copy-of select="."/>
    <url><xsl:value-of select="$url"/></url>
    <licenses>
      <license>
        <name><xsl:value-of select="$licenseName"/></name>
        <url><xsl:value-of select="$licenseUrl"/></url>
      </license>
    </licenses>
    <developers>
      <developer>
        <name><xsl:value-of select="$developerName"/></name>
        <email><xsl:value-of select="$developerEmail"/></email>
      </developer>
    </developers>
    <scm>
      <url><xsl:value-of select="$scmUrl"/></url>
      <connection><xsl:value-of select="$scmConnection"/></connection>
    </scm>
  </xsl:template>
</xsl:stylesheet>
