<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="rbTab" label="riskblatt">
        <group id="rbReporting" label="Report">
          <button id="rbReport" label="Make the report" size="large" imageMso="CreateReport" onAction="RbOnAction"/>
          <button id="rbBoard" label="Save the board's copy" size="large" imageMso="FileSendAsAttachment" onAction="RbOnAction"/>
        </group>
        <group id="rbStart" label="Start">
          <menu id="rbTemplates" label="Open a template" size="large" imageMso="FileNew">
            <!-- templates -->
          </menu>
          <button id="rbReference" label="Function reference" size="large" imageMso="FunctionWizard" onAction="RbOnAction"/>
          <button id="rbFreeze" label="Save a frozen copy" size="large" imageMso="FileSaveAs" onAction="RbOnAction"/>
        </group>
        <group id="rbHelp" label="Help">
          <button id="rbWhy" label="Why this error?" size="large" imageMso="ErrorChecking" onAction="RbOnAction"/>
          <button id="rbRepair" label="Repair formulas and links" size="large" imageMso="RefreshAll" onAction="RbOnAction"/>
          <button id="rbSelfCheck" label="Self-check" size="large" imageMso="AcceptInvitation" onAction="RbOnAction"/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
