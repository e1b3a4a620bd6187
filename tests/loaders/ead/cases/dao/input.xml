<!-- The prefix xlink is not declared, as happens in exports. -->
<ead>
  <archdesc level="item">
    <did><dao xlink:href="https://bild.example/1.jpg" xlink:title="Vorderseite"/></did>
    <daogrp>
      <daodesc><list><item><name>Blatt 2</name><title>Rückseite mit Stempel</title><genreform>BILD</genreform></item></list></daodesc>
      <daoloc xlink:role="image_full" xlink:href="https://bild.example/2.jpg"/>
      <daoloc role="METS" href="https://bild.example/2.xml"/>
    </daogrp>
  </archdesc>
</ead>
