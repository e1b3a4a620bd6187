<!DOCTYPE ead PUBLIC "+//ISBN 1-931666-00-8//DTD ead.dtd//EN" "ead.dtd">
<!-- No namespace, numbered components, levels of the archive's own, and a sole child that is another unit. -->
<ead>
  <archdesc level="fonds">
    <did><unittitle>Familie Gr&uuml;nauer</unittitle></did>
    <dsc>
      <c01 level="otherlevel" otherlevel="Teilbestand">
        <did><unittitle>Briefe</unittitle></did>
        <c02 level="otherlevel" otherlevel="Bündelchen"><did><unittitle/></did></c02>
        <c02><did><container type="Box">1</container><container type="Folder">2</container></did></c02>
        <c02 level="item"><did><unittitle>Karte</unittitle><unittitle>Gruß vom See</unittitle></did></c02>
        <arrangement><p>Nach Absendern.</p></arrangement>
      </c01>
    </dsc>
  </archdesc>
</ead>
