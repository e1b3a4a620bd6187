<ead>
  <eadheader audience="internal"><filedesc><titlestmt><author>Frau Lindenhuber</author></titlestmt></filedesc></eadheader>
  <archdesc level="fonds">
    <dsc>
      <c level="file">
        <did><unittitle>Beschwerde von <persname audience="internal">Falkenbauer, Georg</persname></unittitle></did>
        <scopecontent><p>Offen.</p><p audience="internal">Vertraulich.</p></scopecontent>
      </c>
      <c level="series" audience="internal"><c level="file" audience="external"/></c>
      <c level="file"><did audience="Internal"><unittitle>Personalakte</unittitle></did></c>
    </dsc>
    <dsc audience="internal"><c level="file"/></dsc>
  </archdesc>
</ead>
