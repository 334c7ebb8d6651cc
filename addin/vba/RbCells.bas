' From a formula's arguments to Python, and from its reply to values and true error values.
Option Explicit
Option Private Module

Private Const TRIM_ABOVE As Long = 1000

Public Function RbCall(ByVal functionName As String, ParamArray arguments() As Variant) As Variant
    Dim packed As Variant, table As Variant, i As Long
    On Error GoTo failed
    If InStr(RB_SIMULATE, " " & functionName & " ") > 0 Then RbRequireSimulationAllowed
    packed = Array()
    If UBound(arguments) >= 0 Then ReDim packed(0 To UBound(arguments))
    For i = 0 To UBound(arguments)
        packed(i) = PackedArgument(arguments(i))
    Next i
    table = RbRequest("call", Array(functionName, packed, RbUses1904(functionName)))
    RbCall = WithErrorValues(functionName, table)
    Exit Function
failed:
    Dim failure(1 To 1, 1 To 1) As Variant
    failure(1, 1) = Chr$(1) & Err.Description
    RbCall = WithErrorValues(functionName, failure)
End Function

' The values, and for a range its setting and its full size, which Python needs to compare trimmed ranges.
Private Function PackedArgument(Optional ByRef given As Variant) As Variant
    If IsMissing(given) Then
        PackedArgument = Array(Empty, 0, 0)
    ElseIf TypeName(given) <> "Range" Then
        PackedArgument = Array(given, 0, 0)
    ElseIf given.Areas.Count > 1 Then
        Err.Raise vbObjectError + 10, , RbText("a range has several areas. Select one block of cells.")
    Else
        Dim used As Range, values As Variant, hasText As Boolean
        Set used = UsedPart(given)
        values = ValuesOf(used, hasText)
        PackedArgument = Array(values, given.Rows.Count, given.Columns.Count, RbSetting(used, hasText))
    End If
End Function

' Only the end is cut, so rows stay aligned across arguments.
Private Function UsedPart(ByVal whole As Range) As Range
    Dim used As Range, rowCount As Long, columnCount As Long
    If whole.CountLarge <= TRIM_ABOVE Then
        Set UsedPart = whole
    Else
        Set used = whole.Worksheet.UsedRange
        rowCount = Between(used.Row + used.Rows.Count - whole.Row, whole.Rows.Count)
        columnCount = Between(used.Column + used.Columns.Count - whole.Column, whole.Columns.Count)
        Set UsedPart = whole.Resize(rowCount, columnCount)
    End If
End Function

Private Function Between(ByVal wanted As Long, ByVal most As Long) As Long
    Between = wanted
    If wanted > most Then Between = most
    If wanted < 1 Then Between = 1
End Function

' Value2 is exact where Value rounds currency cells. Value only tells which cells are dates.
Private Function ValuesOf(ByVal block As Range, ByRef hasText As Boolean) As Variant
    Dim exact As Variant, typed As Variant, r As Long, c As Long
    exact = block.Value2
    ' Value overflows on a huge number in a currency or date format.
    On Error Resume Next
    typed = block.Value
    On Error GoTo 0
    hasText = IsEmpty(typed)
    If IsArray(typed) Then
        For c = 1 To UBound(typed, 2)
            For r = 1 To UBound(typed, 1)
                If VarType(typed(r, c)) = vbDate Then exact(r, c) = CheckedDate(typed(r, c), exact(r, c))
                If VarType(typed(r, c)) = vbString Then hasText = True
            Next r
        Next c
    ElseIf VarType(typed) = vbDate Then
        exact = CheckedDate(typed, exact)
    End If
    ValuesOf = exact
End Function

Private Function CheckedDate(ByVal shown As Date, ByVal serial As Double) As Date
    If Abs(CDbl(shown) - serial) > 2 Then
        Err.Raise vbObjectError + 11, , RbText("the workbook uses the 1904 date system, which riskblatt does not support.")
    End If
    CheckedDate = shown
End Function

Private Function WithErrorValues(ByVal functionName As String, ByVal table As Variant) As Variant
    Dim reasons As Variant, r As Long, c As Long
    For c = 1 To UBound(table, 2)
        For r = 1 To UBound(table, 1)
            If RbIsFailure(table(r, c)) Then
                If IsEmpty(reasons) Then ReDim reasons(1 To UBound(table, 1), 1 To UBound(table, 2))
                reasons(r, c) = table(r, c)
                table(r, c) = CVErr(xlErrValue)
            End If
        Next r
    Next c
    RbRemember functionName, reasons
    If UBound(table, 1) = 1 And UBound(table, 2) = 1 Then
        WithErrorValues = table(1, 1)
    Else
        WithErrorValues = table
    End If
End Function
