<?xml version="1.0" encoding="UTF-8"?>
<!-- archdesc and the top c are one fonds. -->
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
  <eadheader>
    <eadid mainagencycode="DE-0000">a1</eadid>
    <filedesc><titlestmt><titleproper>Findbuch Bauamt</titleproper></titlestmt></filedesc>
  </eadheader>
  <archdesc level="collection" type="Findbuch">
    <did>
      <unitid>A 1</unitid>
      <repository>
        <corpname role="Kommunale Archive" id="DE-0000">Stadtarchiv Eschenried</corpname>
        <corpname role="Aggregator">Archivverbund Süd</corpname>
        <address><addressline>Markt 1</addressline><addressline>Eschenried</addressline></address>
        <extref xlink:role="url_archive" xlink:href="https://archiv.example/">Startseite</extref>
      </repository>
    </did>
    <userestrict type="ead"><p><extref xlink:href="https://lizenz.example/frei">Frei nutzbar</extref></p></userestrict>
    <dsc>
      <c level="collection" id="a1">
        <did><unitid>A 1</unitid><unittitle>Bauamt</unittitle></did>
        <c level="class" id="k1">
          <did><unittitle>Schulen</unittitle></did>
          <c level="file" id="fz-0123456789abcdef0123">
            <did>
              <unitid>12</unitid>
              <unitid type="Altsignatur">Fach 3</unitid>
              <unitid type="Kistenzeichen">K 9</unitid>
              <unittitle>Neubau der Volksschule</unittitle>
              <abstract type="Enthält">Lageplan<lb/>Gutachten</abstract>
              <abstract type="Darin">Festschrift</abstract>
              <physdesc><genreform normal="Akten">Sachakte</genreform><extent>2 cm</extent><dimensions>Folio</dimensions></physdesc>
              <langmaterial><language langcode="ger" scriptcode="Latn">deutsch</language></langmaterial>
            </did>
            <otherfindaid><extref xlink:role="url_archivalunit" xlink:href="https://archiv.example/12">Im Archiv</extref></otherfindaid>
          </c>
        </c>
      </c>
    </dsc>
  </archdesc>
</ead>
