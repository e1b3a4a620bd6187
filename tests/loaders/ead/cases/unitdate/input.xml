<ead>
  <archdesc level="fonds">
    <did>
      <unitdate normal="1900/1950">1900-1950</unitdate>
      <unitdate type="bulk">1920-1930</unitdate>
      <unitdate label="Ausreißer">1999</unitdate>
    </did>
    <dsc>
      <c><did><unitdate normal="1910/1912"/></did></c>
      <c><did><unittitle>Tagebuch, <unitdate>1914</unitdate></unittitle></did></c>
      <c><did><unitdate normal="1920">1920</unitdate><unitdate normal="1921/1925">1921-1925</unitdate></did></c>
    </dsc>
  </archdesc>
</ead>
