<?xml version="1.0" encoding="UTF-8"?>
<!-- Only runs Checkstyle for lint-java. The testkit compiles its Java by itself. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>hazelcast-testkit</groupId>
  <artifactId>lint</artifactId>
  <version>0</version>
  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>
  <build>
    <directory>../target/lint-java</directory>
    <plugins>
      <plugin>
        <artifactId>maven-checkstyle-plugin</artifactId>
        <version>3.6.0</version>
        <configuration>
          <sourceDirectories>
            <sourceDirectory>${project.basedir}/../conformance/java</sourceDirectory>
            <sourceDirectory>${project.basedir}/../testkit/java</sourceDirectory>
            <sourceDirectory>${project.basedir}/../tests/types</sourceDirectory>
          </sourceDirectories>
          <consoleOutput>true</consoleOutput>
          <checkstyleRules>
            <module name="Checker">
              <module name="FileLength"><property name="max" value="500"/></module>
              <module name="FileTabCharacter"/>
              <module name="LineLength"><property name="max" value="120"/></module>
              <module name="NewlineAtEndOfFile"/>
              <module name="TreeWalker">
                <module name="AvoidStarImport"/>
                <module name="ConstantName"/>
                <module name="EmptyCatchBlock"/>
                <module name="EqualsHashCode"/>
                <module name="HideUtilityClassConstructor"/>
                <module name="LocalVariableName"/>
                <module name="MemberName"/>
                <module name="MethodName"/>
                <module name="MissingJavadocType"/>
                <module name="ModifierOrder"/>
                <module name="NeedBraces"/>
                <module name="RedundantImport"/>
                <module name="StringLiteralEquality"/>
                <module name="TypeName"/>
                <module name="UnusedImports"/>
              </module>
            </module>
          </checkstyleRules>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
