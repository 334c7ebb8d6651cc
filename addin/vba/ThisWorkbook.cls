' Excel's events: our workbooks are bound when they open, the functions get their help texts, and a running task
' is not ended by accident.
Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set host = Application
    RbDescribeOnce
    For Each book In Application.Workbooks
        RbNoteOpened book
    Next book
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    RbNoteOpened Wb
End Sub

Private Sub host_ProtectedViewWindowBeforeEdit(ByVal Pvw As ProtectedViewWindow, Cancel As Boolean)
    RbNoteLeavingProtectedView
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    RbDescribeOnce
    RbNoteActivated Wb
End Sub

' Excel closes the add-in when it quits.
Private Sub Workbook_BeforeClose(Cancel As Boolean)
    If Not RbMayQuit() Then Cancel = True
End Sub
