' The buttons that ask for files. Python decides each step; this only shows its dialogs and follows its progress.
Option Explicit
Option Private Module

Private Const LONGEST_MESSAGE As Long = 900

Private mIsRunning As Boolean

Public Sub RbRunTask(ByVal task As String)
    Dim bookName As String, reply As Variant, answer As Variant
    If Not ActiveWorkbook Is Nothing Then bookName = ActiveWorkbook.FullName
    reply = RbAsk("begin", Array(task, bookName))
    Do
        Select Case reply(1, 1)
            Case "files"
                answer = Application.GetOpenFilename(reply(1, 3), 1, reply(1, 2), , True)
            Case "save"
                answer = Application.GetSaveAsFilename(reply(1, 3), "Excel (*.xlsx), *.xlsx", 1, reply(1, 2))
            Case "text"
                answer = Application.InputBox(reply(1, 2), "riskblatt", reply(1, 3), , , , , 2)
            Case "tell"
                MsgBox reply(1, 2), vbExclamation, "riskblatt"
                answer = True
            Case "confirm"
                answer = MsgBox(reply(1, 2), vbYesNo + vbQuestion, "riskblatt") = vbYes
            Case "copy"
                ' The open workbook stays as it is, and may be unsaved or on OneDrive.
                ActiveWorkbook.SaveCopyAs reply(1, 3)
                answer = reply(1, 3)
            Case Else
                Exit Do
        End Select
        reply = RbAsk("answered", Array(answer))
    Loop
    Conclude reply
End Sub

Public Sub RbFollowTask()
    ' If Python does not answer, no task is left to wait for.
    mIsRunning = False
    Conclude RbAsk("progress", Array())
End Sub

' A task ends with Excel, since xlwings' DLL ties Python and its children to it.
Public Function RbMayQuit() As Boolean
    Dim question As String
    RbMayQuit = True
    If Not mIsRunning Then Exit Function
    question = RbText("riskblatt is still writing a file. If you close Excel now, that file is not written. Close anyway?")
    RbMayQuit = MsgBox(question, vbYesNo + vbExclamation + vbDefaultButton2, "riskblatt") = vbYes
End Function

Private Sub Conclude(ByVal reply As Variant)
    If reply(1, 1) = "running" Then
        mIsRunning = True
        Application.StatusBar = "riskblatt: " & reply(1, 2)
        Application.OnTime Now + TimeSerial(0, 0, 1), "'" & ThisWorkbook.Name & "'!RiskblattFollowTask"
        Exit Sub
    End If
    Application.StatusBar = False
    If reply(1, 3) <> "" Then Workbooks.Open reply(1, 3)
    If Len(reply(1, 2)) > LONGEST_MESSAGE Then
        ShowLines Split(reply(1, 2), vbLf)
    ElseIf reply(1, 2) <> "" Then
        MsgBox reply(1, 2), vbInformation, "riskblatt"
    End If
End Sub

' A message box would cut a list of problems off.
Private Sub ShowLines(ByVal lines As Variant)
    Dim sheet As Worksheet, i As Long
    Set sheet = Workbooks.Add().Worksheets(1)
    With sheet.Range("A1").Resize(UBound(lines) + 1, 1)
        .NumberFormat = "@"
        .ColumnWidth = 160
        .WrapText = True
    End With
    For i = 0 To UBound(lines)
        sheet.Cells(i + 1, 1).Value = lines(i)
    Next i
End Sub
