<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="rbTab" label="riskblatt">
        <group id="rbReporting" tag="Report" getLabel="RbGetLabel">
          <button id="rbReport" tag="Make the report" getLabel="RbGetLabel" size="large" imageMso="CreateReport" onAction="RbOnAction"/>
          <button id="rbBoard" tag="Save the board's copy" getLabel="RbGetLabel" size="large" imageMso="FileSendAsAttachment" onAction="RbOnAction"/>
        </group>
        <group id="rbStart" tag="Start" getLabel="RbGetLabel">
          <menu id="rbTemplates" tag="Open a template" getLabel="RbGetLabel" size="large" imageMso="FileNew">
            <!-- templates -->
          </menu>
          <button id="rbReference" tag="Function reference" getLabel="RbGetLabel" size="large" imageMso="FunctionWizard" onAction="RbOnAction"/>
          <button id="rbFreeze" tag="Save a frozen copy" getLabel="RbGetLabel" size="large" imageMso="FileSaveAs" onAction="RbOnAction"/>
        </group>
        <group id="rbHelp" tag="Help" getLabel="RbGetLabel">
          <button id="rbWhy" tag="Why this error?" getLabel="RbGetLabel" size="large" imageMso="ErrorChecking" onAction="RbOnAction"/>
          <button id="rbRepair" tag="Repair formulas and links" getLabel="RbGetLabel" size="large" imageMso="RefreshAll" onAction="RbOnAction"/>
          <button id="rbSelfCheck" tag="Self-check" getLabel="RbGetLabel" size="large" imageMso="AcceptInvitation" onAction="RbOnAction"/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
