' Our workbooks are bound to the add-in when they open, and again once they have left Protected View.
Option Explicit
Option Private Module

Private mIsLeavingProtectedView As Boolean
' For riskblatt doctor: what the attempts since the last Protected View came to.
Private mAttempts As String

Public Sub RbNoteLeavingProtectedView()
    mIsLeavingProtectedView = True
    mAttempts = ""
End Sub

Public Sub RbNoteOpened(ByVal book As Workbook)
    Dim isSettled As Boolean
    isSettled = RbBindIfOurs(book)
    If mIsLeavingProtectedView Then mAttempts = mAttempts & "WorkbookOpen: " & isSettled & ". "
End Sub

' Excel may not answer in WorkbookOpen while it leaves Protected View. It activates the workbook afterwards.
Public Sub RbNoteActivated(ByVal book As Workbook)
    If Not mIsLeavingProtectedView Then Exit Sub
    mIsLeavingProtectedView = Not RbBindIfOurs(book)
    mAttempts = Right$(mAttempts & "WorkbookActivate: " & (Not mIsLeavingProtectedView) & ". ", 200)
End Sub

Public Function RbBindingAttempts() As String
    RbBindingAttempts = mAttempts
End Function

' A template has plain names and no link to the add-in. Once Excel has saved it with that link, it binds by itself.
' False if Excel or Python did not answer.
Public Function RbBindIfOurs(ByVal book As Workbook) As Boolean
    Dim isDue As Boolean
    On Error Resume Next
    isDue = IsOursAndUnbound(book)
    RbBindIfOurs = Err.Number = 0
    If isDue Then RbBindIfOurs = Bind(book)
    On Error GoTo 0
End Function

Private Function IsOursAndUnbound(ByVal book As Workbook) As Boolean
    Dim links As Variant, link As Variant
    If book.BuiltinDocumentProperties("Author").Value <> "riskblatt" Then Exit Function
    links = book.LinkSources(xlExcelLinks)
    If IsArray(links) Then
        For Each link In links
            If LCase$(link) = LCase$(ThisWorkbook.FullName) Then Exit Function
        Next link
    End If
    IsOursAndUnbound = True
End Function

Private Function Bind(ByVal book As Workbook) As Boolean
    Dim wasSaved As Boolean, report As String, isComplete As Boolean
    wasSaved = book.Saved
    On Error Resume Next
    report = RbRepairWorkbook(book, isComplete)
    Bind = Err.Number = 0
    If Err.Number <> 0 Then report = Err.Description
    If Not isComplete Then Application.StatusBar = Left$("riskblatt: " & report, 250)
    book.Saved = wasSaved
    On Error GoTo 0
End Function
