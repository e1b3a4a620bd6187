<ead xmlns:xlink="http://www.w3.org/1999/xlink">
  <archdesc level="fonds">
    <did>Loser Text<physdesc>Etwa <extent>3 Kartons</extent>, verschnürt</physdesc></did>
    <bioghist>
      <head>Zum Amt</head>
      <p>Das Amt   entstand
         <emph>früh</emph>er.<lb/>Siehe <extref xlink:href="https://chronik.example/">Chronik</extref>.</p>
      <chronlist><chronitem><date>1870</date><event>Gründung</event></chronitem></chronlist>
      <list>
        <item>Hochbau<list><item>Schulen</item></list></item>
        <defitem><label>Tiefbau</label><item>seit 1900</item></defitem>
      </list>
      <table><tgroup><tbody><row><entry>1871</entry><entry>zwei Stellen</entry></row></tbody></tgroup></table>
    </bioghist>
    <scopecontent><head>Erster Teil</head><p>Pläne.</p></scopecontent>
    <scopecontent><head>Zweiter Teil</head><p>Akten.</p><arrangement><p>Nach Straßen.</p></arrangement></scopecontent>
    <scopecontent><head>Bestandsgeschichte</head><p>1950 übernommen.</p></scopecontent>
    <odd><head>Erhaltungszustand</head><p>Stockflecken</p></odd>
    <odd><head>Geruchsprobe</head><p>muffig</p></odd>
    <odd><head>Datum</head><p>1. Mai 2001</p></odd>
    <odd><head>Hinweis (intern)</head><p>Schlüssel beim Hausmeister</p></odd>
    <hausfeld>Eigenes Element</hausfeld>
  </archdesc>
</ead>
