' What the add-in itself says, in the user's language. The build puts the catalogue's German into RbGerman.
Option Explicit
Option Private Module

' The low ten bits of a language id name the language, and 7 is German.
Public Function RbSpeaksGerman() As Boolean
    Select Case LCase$(Left$(Trim$(RbEnvironment("RISKBLATT_LANG")), 2))
        Case "de"
            RbSpeaksGerman = True
        Case "en"
            RbSpeaksGerman = False
        Case Else
            RbSpeaksGerman = (RbLanguageId() And 1023) = 7
    End Select
End Function

' A message with its values, given as name, value, name, value. A value is never searched for further names.
Public Function RbText(ByVal english As String, ParamArray values() As Variant) As String
    Dim parts As Variant, shown As String, closing As Long, p As Long, v As Long
    If RbSpeaksGerman() Then english = RbInGerman(english)
    parts = Split(english, "{")
    shown = parts(0)
    For p = 1 To UBound(parts)
        closing = InStr(parts(p), "}")
        For v = 0 To UBound(values) - 1 Step 2
            If values(v) = Split(Left$(parts(p), closing - 1), ":")(0) Then shown = shown & values(v + 1)
        Next v
        shown = shown & Mid$(parts(p), closing + 1)
    Next p
    RbText = shown
End Function
