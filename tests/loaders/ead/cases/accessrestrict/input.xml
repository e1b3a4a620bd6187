<ead>
  <archdesc level="fonds">
    <accessrestrict><head>Nur nach Absprache</head><p>mit der Familie</p></accessrestrict>
    <dsc>
      <c><accessrestrict><head>Sperrfrist bis:</head><p>31.12.2040</p></accessrestrict></c>
      <c><accessrestrict><accessrestrict><head>Schutzfrist</head><p>30 Jahre</p></accessrestrict></accessrestrict></c>
      <c>
        <accessrestrict>
          <p>Archivgesetz</p>
          <chronlist><chronitem><date normal="2050-12-31">31.12.2010</date><event>Schutzfrist Personen</event></chronitem></chronlist>
        </accessrestrict>
      </c>
      <c><did><physloc label="Bemerkung">Regal 4</physloc></did></c>
    </dsc>
  </archdesc>
</ead>
