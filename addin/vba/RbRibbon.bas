' The ribbon's callbacks, and Repair for a desk that hides the ribbon. Excel calls them by name.
Option Explicit

Public Sub RbOnAction(ByVal control As Object)
    Perform control.ID, Mid$(control.ID, Len("rbTemplate_") + 1)
End Sub

' Press Alt+F8 and type this name.
Public Sub RiskblattRepair()
    Perform "rbRepair", ""
End Sub

' Application.OnTime calls it while a task runs in the background.
Public Sub RiskblattFollowTask()
    On Error GoTo failed
    RbFollowTask
    Exit Sub
failed:
    Application.StatusBar = False
    MsgBox Err.Description, vbExclamation, "riskblatt"
End Sub

Private Sub Perform(ByVal action As String, ByVal templateName As String)
    On Error GoTo failed
    RbAllowRestart
    Select Case action
        Case "rbReference"
            ShowReference
        Case "rbWhy"
            Tell RbWhy(ActiveCell)
        Case "rbRepair"
            If ActiveWorkbook Is Nothing Then Tell RbText("Open the workbook first.") Else Tell RbRepairWorkbook(ActiveWorkbook)
        Case "rbReport"
            RbRunTask "report"
        Case "rbBoard"
            RbRunTask "board"
        Case "rbFreeze"
            RbRunTask "freeze"
        Case "rbSelfCheck"
            SelfCheck
        Case Else
            OpenTemplate templateName
    End Select
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "riskblatt"
End Sub

Private Sub Tell(ByVal message As String)
    MsgBox message, vbInformation, "riskblatt"
End Sub

' A new, unsaved copy: the template itself cannot be overwritten.
Private Sub OpenTemplate(ByVal templateName As String)
    Dim reply As Variant, report As String, isComplete As Boolean
    reply = RbAsk("template", Array(templateName))
    report = RbRepairWorkbook(Workbooks.Add(reply(1, 1)), isComplete)
    If Not isComplete Then Tell report
End Sub

Private Sub ShowReference()
    Dim table As Variant, sheet As Worksheet
    table = RbAsk("reference", Array())
    Set sheet = Workbooks.Add().Worksheets(1)
    With sheet.Range("A1").Resize(UBound(table, 1), UBound(table, 2))
        ' Text format first, so that the examples stay text.
        .NumberFormat = "@"
        .Value = table
        .VerticalAlignment = xlTop
        .Columns(1).Font.Bold = True
        .Columns(1).ColumnWidth = 32
        .Columns(2).ColumnWidth = 22
        .Columns(3).ColumnWidth = 110
        .Columns(3).WrapText = True
    End With
End Sub

Private Sub SelfCheck()
    Dim reply As Variant, weight As Variant, verdict As String
    reply = RbAsk("self_check", Array())
    weight = IRB_RW(0.007, 0.5)
    verdict = RbText("FAILED")
    If VarType(weight) = vbDouble Then
        If Round(weight, 3) = 0.998 And IsError(IRB_RW(2.28, 0.5)) Then verdict = "ok"
    End If
    Tell RbText("Add-in {version}: {verdict} - a result and an error value", "version", RB_VERSION, "verdict", verdict) & vbLf & reply(1, 1)
End Sub
