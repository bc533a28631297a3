<?xml version="1.0" encoding="UTF-8"?>
<!-- Laid out as a prefix, so that it runs where it is unpacked, in /usr/local, and in the package's /usr. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>tarball</id>
  <formats>
    <format>tar.gz</format>
  </formats>

  <files>
    <file>
      <source>bin/gnss-broker</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>../broker-server/target/gnss-broker.jar</source>
      <outputDirectory>share/gnss-broker</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>target/generated/gnss-broker.1.gz</source>
      <outputDirectory>share/man/man1</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>target/generated/completion.bash</source>
      <outputDirectory>share/bash-completion/completions</outputDirectory>
      <destName>gnss-broker</destName>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>debian/copyright</source>
      <outputDirectory>share/doc/gnss-broker</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
  </files>

  <fileSets>
    <fileSet>
      <directory>..</directory>
      <includes>
        <include>README.md</include>
        <include>docs/**</include>
        <include>config/**</include>
      </includes>
      <outputDirectory>share/doc/gnss-broker</outputDirectory>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </fileSet>
    <!-- Not under share/doc, which minimal systems leave out: other programs' configs point at these. -->
    <fileSet>
      <directory>.</directory>
      <includes>
        <include>etc/*</include>
        <include>grafana/*</include>
        <include>prometheus/alerts.yaml</include>
        <include>systemd/*</include>
        <include>udev/*</include>
      </includes>
      <outputDirectory>share/gnss-broker</outputDirectory>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </fileSet>
  </fileSets>
</assembly>
