<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented for the demo: there is no such archive. -->
<eac-cpf xmlns="urn:isbn:1-931666-33-4" xmlns:xlink="http://www.w3.org/1999/xlink">
  <control><recordId>K-3</recordId></control>
  <cpfDescription>
    <identity>
      <entityType>corporateBody</entityType>
      <nameEntry><part>Amt für Stadtentwicklung Musterau</part></nameEntry>
    </identity>
    <description>
      <existDates><dateRange><fromDate standardDate="1975">1975</fromDate></dateRange></existDates>
      <biogHist><p>Das Amt entstand bei der Gebietsreform, als Oberfeld und Mühlried eingemeindet wurden.</p></biogHist>
    </description>
    <relations>
      <cpfRelation cpfRelationType="temporal-earlier" xlink:type="simple" xlink:href="K-2">
        <relationEntry>Stadtbauamt Musterau</relationEntry>
      </cpfRelation>
    </relations>
  </cpfDescription>
</eac-cpf>
