' Why a cell shows an error value. An error value carries no text, so each failure is kept by its calling cell.
Option Explicit
Option Private Module

Private Enum FailureField
    fieldSheet
    fieldRow
    fieldColumn
    fieldFormula
    fieldFunction
    fieldReasons
End Enum

Private mFailures As New Collection
Private mListening As Boolean
Private mHeard As String

' reasons has the shape of the result and holds its failures. After a success it is Empty.
Public Sub RbRemember(ByVal functionName As String, ByRef reasons As Variant)
    Dim caller As Object, key As String
    If mListening Then
        If mHeard = "" And Not IsEmpty(reasons) Then mHeard = functionName & ": " & FirstReason(reasons)
        Exit Sub
    End If
    If IsEmpty(reasons) And mFailures.Count = 0 Then Exit Sub
    Set caller = RbCallerCells()
    If caller Is Nothing Then Exit Sub
    On Error Resume Next
    key = SheetKey(caller) & "|" & caller.Row & "|" & caller.Column & "|" & functionName
    mFailures.Remove key
    If Not IsEmpty(reasons) Then
        mFailures.Add Array(SheetKey(caller), caller.Row, caller.Column, caller.Cells(1, 1).Formula, functionName, reasons), key
    End If
End Sub

Public Function RbWhy(ByVal given As Variant) As String
    Dim target As Range, failure As Variant, found As String, sheetName As String
    If TypeName(given) <> "Range" Then
        RbWhy = "Point RISK_WHY at a cell."
        Exit Function
    End If
    Set target = given.Cells(1, 1)
    If Not IsError(target.Value2) Then
        RbWhy = RB_NO_ERROR
        Exit Function
    End If
    sheetName = SheetKey(target)
    For Each failure In mFailures
        If failure(fieldSheet) = sheetName Then found = found & StoredReason(failure, target)
    Next failure
    If found = "" Then found = HeardReason(target)
    If found = "" Then found = RB_FOREIGN_ERROR
    RbWhy = Trim$(found)
End Function

Private Function SheetKey(ByVal block As Object) As String
    SheetKey = block.Worksheet.Parent.Name & "|" & block.Worksheet.Name
End Function

Private Function StoredReason(ByRef failure As Variant, ByVal target As Range) As String
    Dim r As Long, c As Long, reasons As Variant
    r = target.Row - failure(fieldRow) + 1
    c = target.Column - failure(fieldColumn) + 1
    If r < 1 Or c < 1 Then Exit Function
    reasons = failure(fieldReasons)
    If r > UBound(reasons, 1) Or c > UBound(reasons, 2) Then Exit Function
    ' After rows were inserted, or the formula was edited, the entry belongs to another formula.
    If target.Worksheet.Cells(failure(fieldRow), failure(fieldColumn)).Formula <> failure(fieldFormula) Then Exit Function
    If RbIsFailure(reasons(r, c)) Then
        StoredReason = failure(fieldFunction) & ": " & Mid$(reasons(r, c), 2) & " "
    ElseIf r = 1 And c = 1 Then
        StoredReason = failure(fieldFunction) & ": " & FirstReason(reasons) & " "
    End If
End Function

' For an error that was saved with the workbook, and so has not been calculated since Excel started.
Private Function HeardReason(ByVal target As Range) As String
    If Not target.HasFormula Then Exit Function
    If Not RbMentionsOurFunction(target.Formula) Then Exit Function
    mHeard = ""
    mListening = True
    On Error Resume Next
    target.Worksheet.Evaluate target.Formula
    mListening = False
    HeardReason = mHeard
    If mHeard = "" Then HeardReason = "No reason is known yet. Press Ctrl+Alt+F9. If this text stays: " & RB_FOREIGN_ERROR
End Function

Private Function FirstReason(ByRef reasons As Variant) As String
    Dim item As Variant
    For Each item In reasons
        If RbIsFailure(item) Then
            FirstReason = Mid$(item, 2)
            Exit Function
        End If
    Next item
End Function
