' Excel's events: our workbooks are bound when they open, and the functions get their help texts.
Option Explicit

Private WithEvents host As Application
Private mDescribed As Boolean

Private Sub Workbook_Open()
    Dim book As Workbook
    Set host = Application
    DescribeOnce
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
    DescribeOnce
    RbNoteActivated Wb
End Sub

' MacroOptions fails while no workbook is visible, as at start-up, so it is tried again until it works.
Private Sub DescribeOnce()
    If mDescribed Then Exit Sub
    On Error Resume Next
    RbDescribeFunctions
    mDescribed = Err.Number = 0
    Me.Saved = True
End Sub
