<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="xlmssTab" label="xlmss" keytip="OR">
{groups}
      </tab>
    </tabs>
  </ribbon>
</customUI>
