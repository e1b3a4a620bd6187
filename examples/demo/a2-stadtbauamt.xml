<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented for the demo: there is no such archive. -->
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
  <eadheader>
    <eadid mainagencycode="DE-0000">a2</eadid>
    <filedesc><titlestmt><titleproper>Stadtbauamt</titleproper></titlestmt></filedesc>
  </eadheader>
  <archdesc level="collection" type="Findbuch">
    <did><repository><corpname authfilenumber="DE-0000" source="ISIL">Stadtarchiv Musterau</corpname></repository></did>
    <dsc>
      <c level="collection" id="a2">
        <did>
          <unitid>A 2</unitid>
          <unittitle>Stadtbauamt</unittitle>
          <unitdate>1890-1974</unitdate>
          <physdesc><extent>1,2 lfm</extent></physdesc>
          <origination><corpname authfilenumber="K-2">Stadtbauamt Musterau</corpname></origination>
        </did>
        <scopecontent>
          <p>Die Akten zeigen, wie Musterau vom Marktflecken zur Kleinstadt wuchs: Schulen, Brücken, Wasserleitung und die Siedlungen der Nachkriegszeit.</p>
          <p>Pläne liegen bei den Akten, zu denen sie gehören.</p>
        </scopecontent>
        <odd>
          <head>Bestandsgeschichte</head>
          <p>Das Amt für Stadtentwicklung gab die Akten 1981 ab. Ein Drittel wurde als nicht archivwürdig ausgesondert.</p>
        </odd>
        <c level="class" id="a2-hochbau">
          <did>
            <unitid>1</unitid>
            <unittitle>Hochbau</unittitle>
          </did>
          <c level="series" id="a2-schule">
            <did>
              <unittitle>Neubau der Volksschule am Anger</unittitle>
              <unitdate>1908-1914</unitdate>
            </did>
            <c level="file" id="a2-1">
              <did>
                <unitid>A 2/1</unitid>
                <unitid type="Altsignatur">B 210/1</unitid>
                <unittitle>Bd. 1: Planung und Wettbewerb</unittitle>
                <unitdate>1908-1910</unitdate>
                <physdesc><extent>186 Blatt</extent></physdesc>
                <abstract type="Enthält u. a.">Entwürfe von fünf Architekten; Gutachten der Lehrerin Ottilie Lindner über die Lage der Klassenzimmer</abstract>
                <container type="Schachtel">1</container>
              </did>
              <index>
                <indexentry><geogname>Musterau</geogname></indexentry>
                <indexentry><persname>Lindner, Ottilie (1868-1944)</persname></indexentry>
                <indexentry><subject>Schulen</subject></indexentry>
              </index>
            </c>
            <c level="file" id="a2-2">
              <did>
                <unitid>A 2/2</unitid>
                <unitid type="Altsignatur">B 210/2</unitid>
                <unittitle>Bd. 2: Ausführung und Abrechnung</unittitle>
                <unitdate>1910-1914</unitdate>
                <physdesc><extent>240 Blatt</extent></physdesc>
                <abstract type="Darin">Festschrift zur Einweihung, 1912</abstract>
                <container type="Schachtel">1</container>
              </did>
              <index>
                <indexentry><geogname>Musterau</geogname></indexentry>
                <indexentry><subject>Schulen</subject></indexentry>
              </index>
            </c>
          </c>
          <c level="file" id="a2-3">
            <did>
              <unitid>A 2/3</unitid>
              <unitid type="Altsignatur">B 214</unitid>
              <unittitle>Erweiterung des Schulhauses in Oberfeld</unittitle>
              <unitdate>1927-1929</unitdate>
              <physdesc><extent>64 Blatt</extent></physdesc>
              <container type="Schachtel">2</container>
            </did>
            <odd audience="internal"><head>Interne Bemerkung</head><p>Heftung löst sich; vor der Vorlage prüfen.</p></odd>
            <index>
              <indexentry><geogname>Oberfeld (Gde. Musterau)</geogname></indexentry>
              <indexentry><subject>Schulen</subject></indexentry>
            </index>
          </c>
          <c level="file" id="a2-4">
            <did>
              <unitid>A 2/4</unitid>
              <unitid type="Altsignatur">B 102</unitid>
              <unittitle>Umbau des Rathauses</unittitle>
              <unitdate>1956-1953</unitdate>
              <physdesc><extent>131 Blatt</extent></physdesc>
              <container type="Schachtel">2</container>
            </did>
            <index>
              <indexentry><geogname>Musterau</geogname></indexentry>
            </index>
          </c>
          <c level="file" id="a2-5" audience="internal">
            <did>
              <unitid>A 2/5</unitid>
              <unittitle>Tresorraum und Alarmanlage der Stadtkasse</unittitle>
              <unitdate>1968-1970</unitdate>
              <physdesc><extent>27 Blatt</extent></physdesc>
              <container type="Schachtel">2</container>
            </did>
          </c>
        </c>
        <c level="class" id="a2-tiefbau">
          <did>
            <unitid>2</unitid>
            <unittitle>Tiefbau</unittitle>
          </did>
          <c level="file" id="a2-6">
            <did>
              <unitid>A 2/6</unitid>
              <unitid type="Altsignatur">T 12</unitid>
              <unittitle>Bau der eisernen Brücke über die Au</unittitle>
              <unitdate>1894-1897</unitdate>
              <physdesc><extent>158 Blatt</extent></physdesc>
              <abstract type="Enthält u. a.">Belastungsprobe, 1897</abstract>
              <container type="Schachtel">3</container>
            </did>
            <index>
              <indexentry><geogname>Musterau</geogname></indexentry>
              <indexentry><subject>Brücken</subject></indexentry>
            </index>
          </c>
          <c level="file" id="a2-7">
            <did>
              <unitid>A 2/7</unitid>
              <unitid type="Altsignatur">T 31</unitid>
              <unittitle>Wasserleitung von Mühlried in die Stadt</unittitle>
              <unitdate>1901-1906, 1921</unitdate>
              <physdesc><extent>203 Blatt</extent></physdesc>
              <container type="Schachtel">3</container>
            </did>
            <index>
              <indexentry><geogname>Musterau</geogname></indexentry>
              <indexentry><geogname>Mühlried (Gde. Musterau)</geogname></indexentry>
            </index>
          </c>
          <c level="file" id="a2-8">
            <did>
              <unitid>A 2/8</unitid>
              <unitid type="Altsignatur">T 44</unitid>
              <unittitle>Hochwasserdamm an der Stadtmühle</unittitle>
              <unitdate>1954-1958</unitdate>
              <physdesc><extent>96 Blatt</extent></physdesc>
              <container type="Schachtel">4</container>
            </did>
            <index>
              <indexentry><geogname>Mühlried (Gde. Musterau)</geogname></indexentry>
              <indexentry><subject>Hochwasser</subject></indexentry>
            </index>
          </c>
          <c level="file" id="a2-9">
            <did>
              <unitid>A 2/8</unitid>
              <unitid type="Altsignatur">T 50</unitid>
              <unittitle>Straßenbeleuchtung</unittitle>
              <unitdate>1923-1938</unitdate>
              <physdesc><extent>52 Blatt</extent></physdesc>
              <container type="Schachtel">4</container>
            </did>
            <index>
              <indexentry><geogname>Musterau</geogname></indexentry>
            </index>
          </c>
          <c level="file" id="a2-10">
            <did>
              <unitid>A 2/10</unitid>
              <unitdate>1949</unitdate>
              <physdesc><extent>3 Blatt</extent></physdesc>
              <container type="Schachtel">4</container>
            </did>
          </c>
        </c>
        <c level="class" id="a2-planung">
          <did>
            <unitid>3</unitid>
            <unittitle>Stadtplanung</unittitle>
          </did>
          <c level="file" id="a2-11">
            <did>
              <unitid>A 2/11</unitid>
              <unittitle>Siedlung für Flüchtlinge und Vertriebene am Oberfelder Weg</unittitle>
              <unitdate>1949-1955</unitdate>
              <physdesc><extent>174 Blatt</extent></physdesc>
              <abstract type="Darin">Lageplan, 1950</abstract>
              <container type="Schachtel">5</container>
            </did>
            <index>
              <indexentry><geogname>Oberfeld (Gde. Musterau)</geogname></indexentry>
              <indexentry><subject>Wohnungsbau</subject></indexentry>
            </index>
          </c>
          <c level="file" id="a2-12">
            <did>
              <unitid>A 2/12</unitid>
              <unittitle>Flächennutzungsplan</unittitle>
              <unitdate>1969-1979</unitdate>
              <physdesc><extent>88 Blatt</extent></physdesc>
              <container type="Schachtel">5</container>
            </did>
            <index>
              <indexentry><geogname>Musterau</geogname></indexentry>
              <indexentry><geogname>Oberfeld (Gde. Musterau)</geogname></indexentry>
              <indexentry><geogname>Mühlried (Gde. Musterau)</geogname></indexentry>
            </index>
          </c>
        </c>
      </c>
    </dsc>
  </archdesc>
</ead>
