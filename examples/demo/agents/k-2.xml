<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented for the demo: there is no such archive. -->
<eac-cpf xmlns="urn:isbn:1-931666-33-4" xmlns:xlink="http://www.w3.org/1999/xlink">
  <control><recordId>K-2</recordId></control>
  <cpfDescription>
    <identity>
      <entityType>corporateBody</entityType>
      <nameEntry><part>Stadtbauamt Musterau</part></nameEntry>
    </identity>
    <description>
      <existDates><dateRange><fromDate standardDate="1890">1890</fromDate><toDate standardDate="1974">1974</toDate></dateRange></existDates>
      <biogHist><p>Das Amt war für Hochbau, Tiefbau und seit 1949 auch für die Stadtplanung zuständig.</p></biogHist>
    </description>
    <relations>
      <cpfRelation cpfRelationType="temporal-earlier" xlink:type="simple" xlink:href="K-1">
        <relationEntry>Stadtbaumeister Musterau</relationEntry>
      </cpfRelation>
      <cpfRelation cpfRelationType="temporal-later" xlink:type="simple" xlink:href="K-3">
        <relationEntry>Amt für Stadtentwicklung Musterau</relationEntry>
      </cpfRelation>
    </relations>
  </cpfDescription>
</eac-cpf>
