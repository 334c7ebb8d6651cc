' Written by riskblatt install, and replaced by the next one. Keep your own macros in another module.
'
' VBA support makes Calc pass ranges as objects instead of values. That lets the bridge trim whole columns, tell
' dates and TRUE from numbers, and see error values, with which Calc would otherwise not call a macro at all.
Option VBASupport 1
Option Explicit

Global RiskblattProvider As Object

' A new script object for each call: reading a range can calculate another of our formulas, and LibreOffice crashes
' if that inner call uses the same object.
Private Function RiskblattAsk(service, arguments)
    Dim bridge As Object
    If RiskblattProvider Is Nothing Then
        Set RiskblattProvider = createUnoService("com.sun.star.script.provider.MasterScriptProviderFactory").createScriptProvider("")
    End If
    Set bridge = RiskblattProvider.getScript("vnd.sun.star.script:riskblatt|entry.py$serve?language=Python&location=user")
    RiskblattAsk = bridge.invoke(Array(service, arguments), Array(), Array())
End Function

' An argument that was not given becomes an empty array, and any other an array of one.
Private Function RiskblattArgument(Optional given)
    If IsMissing(given) Then
        RiskblattArgument = Array()
    ElseIf TypeName(given) = "Range" Then
        ' Through a variable of its own: given.CellRange would make Basic take every argument for an object.
        Dim cells As Object
        Set cells = given
        RiskblattArgument = Array(cells.CellRange)
    Else
        RiskblattArgument = Array(given)
    End If
End Function

' The bridge returns a list of rows, but Calc spills only a two-dimensional array.
Private Function RiskblattCall(functionName, arguments)
    Dim lines, cellsOfLine, r As Long, c As Long
    On Error GoTo failed
    lines = RiskblattAsk(functionName, arguments)
    Dim result(0 To UBound(lines), 0 To UBound(lines(0)))
    For r = 0 To UBound(lines)
        cellsOfLine = lines(r)
        For c = 0 To UBound(cellsOfLine)
            result(r, c) = cellsOfLine(c)
        Next c
    Next r
    RiskblattCall = result
    Exit Function
failed:
    ' An unhandled error would leave the cell empty, which SUM skips. Calc shows NaN as #NUM!.
    If functionName = "RISK_WHY" Then
        RiskblattCall = "{no scripting}"
    Else
        RiskblattCall = Val("NaN")
    End If
End Function

Function RISK_WHY(Optional cell)
    RISK_WHY = RiskblattCall("RISK_WHY", Array(RiskblattArgument(cell)))
End Function
