<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented for the demo: there is no such archive. -->
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
  <eadheader>
    <eadid mainagencycode="DE-0000">musterau</eadid>
    <filedesc><titlestmt><titleproper>Stadtarchiv Musterau (erfunden)</titleproper></titlestmt></filedesc>
  </eadheader>
  <archdesc level="collection" type="Tektonik">
    <did><repository><corpname authfilenumber="DE-0000" source="ISIL">Stadtarchiv Musterau</corpname></repository></did>
    <dsc>
      <c level="collection" id="musterau">
        <did>
          <unittitle>Stadtarchiv Musterau (erfunden)</unittitle>
        </did>
        <scopecontent>
          <p>Dieses Archiv ist erfunden, samt der Stadt, ihren Ämtern und allen Personen.</p>
        </scopecontent>
        <c level="class" id="aemter">
          <did>
            <unitid>A</unitid>
            <unittitle>Städtische Ämter</unittitle>
          </did>
          <c level="file" id="a1">
            <did>
              <unitid>A 1</unitid>
              <unittitle>Stadtbaumeister</unittitle>
            </did>
          </c>
          <c level="file" id="a2">
            <did>
              <unitid>A 2</unitid>
              <unittitle>Stadtbauamt</unittitle>
            </did>
          </c>
          <c level="file" id="a3">
            <did>
              <unitid>A 3</unitid>
              <unittitle>Fürsorgeamt</unittitle>
            </did>
          </c>
        </c>
        <c level="class" id="nachlaesse">
          <did>
            <unitid>N</unitid>
            <unittitle>Nachlässe</unittitle>
          </did>
          <c level="file" id="n1">
            <did>
              <unitid>N 1</unitid>
              <unittitle>Nachlass Ottilie Lindner</unittitle>
            </did>
          </c>
        </c>
      </c>
    </dsc>
  </archdesc>
</ead>
