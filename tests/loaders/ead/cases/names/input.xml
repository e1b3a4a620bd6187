<ead>
  <archdesc level="file">
    <did>
      <unittitle>Streit mit <persname>Haselmaier, Emil</persname></unittitle>
      <origination label="final">Bauamt Eschenried</origination>
      <origination label="pre"><corpname source="local" authfilenumber="K7">Bauhütte</corpname></origination>
      <origination label="organisational unit">Referat 2</origination>
      <origination label="Lichtbildnerin"><persname normal="Rosenauer, Käthe">K. Rosenauer</persname></origination>
    </did>
    <controlaccess>
      <head>Register</head>
      <geogname source="GND" authfilenumber="4005728-8" role="Reiseziel">Berlin</geogname>
      <famname source="GND" authfilenumber="12345">Grünauer</famname>
      <corpname source="ISIL" authfilenumber="DE-0001">Kreisarchiv</corpname>
      <persname role="Verfasser">Weißegger, Anna</persname>
      <list><item><name role="Mitgliedschaft" normal="ja"/></item></list>
    </controlaccess>
    <index><indexentry><subject>Hochwasser</subject></indexentry></index>
  </archdesc>
</ead>
