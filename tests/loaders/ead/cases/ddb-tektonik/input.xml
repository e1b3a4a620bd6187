<!-- A Tektonik borrows the names of lower levels. An entry may name its finding aid by a link. -->
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
  <archdesc level="collection" type="Tektonik">
    <did><repository label="Bayern"><corpname role="Übergeordnete Institution">Stadt Eschenried</corpname></repository></did>
    <dsc>
      <c level="collection" id="archiv">
        <did><unittitle>Stadtarchiv Eschenried</unittitle></did>
        <c level="class" id="amt">
          <did><unittitle>Ämter</unittitle></did>
          <c level="file" id="a1"><did><unitid>A 1</unitid><unittitle>Bauamt</unittitle></did></c>
          <c level="file">
            <did><unittitle>Forstamt</unittitle></did>
            <otherfindaid><p><extref xlink:role="url_findbuch" xlink:href="DE-0000_a2"/></p></otherfindaid>
          </c>
        </c>
      </c>
    </dsc>
  </archdesc>
</ead>
