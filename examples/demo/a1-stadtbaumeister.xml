<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented for the demo: there is no such archive. -->
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
  <eadheader>
    <eadid mainagencycode="DE-0000">a1</eadid>
    <filedesc><titlestmt><titleproper>Stadtbaumeister</titleproper></titlestmt></filedesc>
  </eadheader>
  <archdesc level="collection" type="Findbuch">
    <did><repository><corpname authfilenumber="DE-0000" source="ISIL">Stadtarchiv Musterau</corpname></repository></did>
    <dsc>
      <c level="collection" id="a1">
        <did>
          <unitid>A 1</unitid>
          <unittitle>Stadtbaumeister</unittitle>
          <unitdate>1808-1889</unitdate>
          <physdesc><extent>0,3 lfm</extent></physdesc>
          <origination><corpname authfilenumber="K-1">Stadtbaumeister Musterau</corpname></origination>
        </did>
        <scopecontent>
          <p>Der Stadtbaumeister beaufsichtigte Wege, Brücken und städtische Gebäude. Seine Akten kamen 1890 an das Stadtbauamt.</p>
        </scopecontent>
        <c level="file" id="a1-1">
          <did>
            <unitid>A 1/1</unitid>
            <unitid type="Altsignatur">Rep. IV 3</unitid>
            <unittitle>Unterhalt der hölzernen Brücke über die Au</unittitle>
            <unitdate>1808-1847</unitdate>
            <physdesc><extent>112 Blatt</extent></physdesc>
            <container type="Schachtel">1</container>
          </did>
          <index>
            <indexentry><geogname>Musterau</geogname></indexentry>
            <indexentry><subject>Brücken</subject></indexentry>
          </index>
        </c>
        <c level="file" id="a1-2">
          <did>
            <unitid>A 1/2</unitid>
            <unitid type="Altsignatur">Rep. IV 7</unitid>
            <unittitle>Abbruch des Oberen Tors</unittitle>
            <unitdate>1831-1833</unitdate>
            <physdesc><extent>38 Blatt</extent></physdesc>
            <abstract type="Enthält">Aufmaß des Torturms</abstract>
            <container type="Schachtel">1</container>
          </did>
          <index>
            <indexentry><geogname>Musterau</geogname></indexentry>
          </index>
        </c>
        <c level="file" id="a1-3">
          <did>
            <unitid>A 1/3</unitid>
            <unitid type="Altsignatur">Rep. IV 11</unitid>
            <unittitle>Bau eines Schulhauses in Oberfeld</unittitle>
            <unitdate>(1839) 1856-1861</unitdate>
            <physdesc><extent>74 Blatt</extent></physdesc>
            <container type="Schachtel">1</container>
          </did>
          <index>
            <indexentry><geogname>Oberfeld (Gde. Musterau)</geogname></indexentry>
            <indexentry><persname>Kagerer, Xaver (1821-1894)</persname></indexentry>
            <indexentry><subject>Schulen</subject></indexentry>
          </index>
        </c>
        <c level="file" id="a1-4">
          <did>
            <unitid>A 1/4</unitid>
            <unittitle>Schäden durch das Hochwasser an der Stadtmühle</unittitle>
            <unitdate>um 1870</unitdate>
            <physdesc><extent>9 Blatt</extent></physdesc>
            <container type="Schachtel">2</container>
          </did>
          <index>
            <indexentry><geogname>Mühlried (Gde. Musterau)</geogname></indexentry>
            <indexentry><subject>Hochwasser</subject></indexentry>
          </index>
        </c>
        <c level="file" id="a1-5">
          <did>
            <unitid>A 1/5</unitid>
            <unittitle>Pflasterung des Marktplatzes</unittitle>
            <unitdate>18882</unitdate>
            <physdesc><extent>21 Blatt</extent></physdesc>
            <container type="Schachtel">2</container>
          </did>
          <index>
            <indexentry><geogname>Musterau</geogname></indexentry>
            <indexentry><persname>Kagerer, Xaver (1821-1894)</persname></indexentry>
          </index>
        </c>
      </c>
    </dsc>
  </archdesc>
</ead>
