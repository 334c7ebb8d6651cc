' Everything that touches Windows or the calling cell. Tests replace this module and XlwingsDll, and no other.
Option Explicit
Option Private Module

Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr
Private Declare PtrSafe Function FindWindowW Lib "user32" (ByVal className As LongPtr, ByVal title As LongPtr) As LongPtr

Public Function RbLoadDll(ByVal fullPath As String) As Boolean
    RbLoadDll = LoadLibraryW(StrPtr(fullPath)) <> 0
End Function

Public Function RbEnvironment(ByVal variable As String) As String
    RbEnvironment = Environ$(variable)
End Function

' The language of Excel's menus, or 0 if Excel does not say.
Public Function RbLanguageId() As Long
    Static known As Long
    Dim settings As Object
    On Error Resume Next
    If known = 0 Then
        Set settings = Application.LanguageSettings
        known = settings.LanguageID(2)
    End If
    ' This clears the error too, which the caller would otherwise take for its own.
    On Error GoTo 0
    RbLanguageId = known
End Function

' Empty if the file cannot be read.
Public Function RbFirstLine(ByVal fullPath As String) As String
    Dim handle As Integer, firstLine As String
    handle = FreeFile
    On Error Resume Next
    Open fullPath For Input Access Read Shared As #handle
    Line Input #handle, firstLine
    Close #handle
    RbFirstLine = firstLine
    On Error GoTo 0
End Function

' Nothing when a macro is the caller.
Public Function RbCallerCells() As Object
    On Error Resume Next
    If TypeName(Application.Caller) = "Range" Then Set RbCallerCells = Application.Caller
    On Error GoTo 0
End Function

' The toolbar is disabled while a CSV file opens too, so a dialog of Excel's must be there as well.
Public Function RbInFunctionWizard() As Boolean
    Dim isUsable As Boolean, className As String
    isUsable = True
    className = "bosa_sdm_XL9"
    On Error Resume Next
    isUsable = Application.CommandBars("Standard").Controls(1).Enabled
    If Not isUsable Then RbInFunctionWizard = FindWindowW(StrPtr(className), 0) <> 0
    On Error GoTo 0
End Function
