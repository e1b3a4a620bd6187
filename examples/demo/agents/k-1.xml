<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented for the demo: there is no such archive. -->
<eac-cpf xmlns="urn:isbn:1-931666-33-4" xmlns:xlink="http://www.w3.org/1999/xlink">
  <control><recordId>K-1</recordId></control>
  <cpfDescription>
    <identity>
      <entityType>corporateBody</entityType>
      <nameEntry><part>Stadtbaumeister Musterau</part></nameEntry>
    </identity>
    <description>
      <existDates><dateRange><fromDate standardDate="1808">1808</fromDate><toDate standardDate="1889">1889</toDate></dateRange></existDates>
      <biogHist><p>Ein vom Magistrat bestellter Maurermeister führte die Aufsicht über das städtische Bauwesen im Nebenamt.</p></biogHist>
    </description>
    <relations>
      <cpfRelation cpfRelationType="temporal-later" xlink:type="simple" xlink:href="K-2">
        <relationEntry>Stadtbauamt Musterau</relationEntry>
      </cpfRelation>
    </relations>
  </cpfDescription>
</eac-cpf>
