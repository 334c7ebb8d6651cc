' MacroOptions fails while no workbook is visible, as at start-up, so it is tried again until it works.
Option Explicit

Private WithEvents host As Application
Private mDescribed As Boolean

Private Sub Workbook_Open()
    Set host = Application
    DescribeOnce
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    DescribeOnce
End Sub

Private Sub DescribeOnce()
    If mDescribed Then Exit Sub
    On Error Resume Next
    RbDescribeFunctions
    mDescribed = Err.Number = 0
    Me.Saved = True
End Sub
