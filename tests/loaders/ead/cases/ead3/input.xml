<ead xmlns="http://ead3.archivists.org/schema/">
  <control><recordid>n1</recordid><filedesc><titlestmt><titleproper>Papers</titleproper></titlestmt></filedesc></control>
  <archdesc level="collection">
    <did>
      <unitid localtype="call number">N 1</unitid>
      <origination><persname relator="collector"><part>Birkenauer</part><part>Berta</part></persname></origination>
      <unitdatestructured><daterange><fromdate standarddate="1901">1901</fromdate><todate standarddate="1933"/></daterange></unitdatestructured>
      <physdescstructured><quantity>2</quantity><unittype>boxes</unittype><physfacet>typed</physfacet></physdescstructured>
      <langmaterial><languageset><language langcode="eng">English</language><script scriptcode="Latn">Latin</script></languageset></langmaterial>
      <didnote>Unsorted.</didnote>
      <dao daotype="derived" href="https://bild.example/n1" linktitle="Scans"><descriptivenote><p>In part.</p></descriptivenote></dao>
    </did>
    <controlaccess><geogname identifier="https://d-nb.info/gnd/4005728-8"><part>Berlin</part></geogname></controlaccess>
  </archdesc>
</ead>
