' Gives the functions their category and help texts in Excel's Function Wizard.
Option Explicit
Option Private Module

Private Const MOST_ROUNDS As Long = 3

Private mRounds As Long
' Of the last round.
Private mDescribedCount As Long
Private mRefusedCount As Long
Private mFirstRefusal As String

' MacroOptions fails while no workbook is visible, as at start-up. A round in which Excel refused every function is
' taken for such a moment, and is tried again a few times.
Public Sub RbDescribeOnce()
    If mDescribedCount > 0 Or mRounds = MOST_ROUNDS Then Exit Sub
    ' Excel may not answer while a workbook leaves Protected View, and an error in its event would open a dialog.
    On Error GoTo unanswered
    If ActiveWorkbook Is Nothing Then Exit Sub
    mRounds = mRounds + 1
    mRefusedCount = 0
    If RbSpeaksGerman() Then
        RbDescribeInGerman
    Else
        RbDescribeInEnglish
    End If
    ThisWorkbook.Saved = True
unanswered:
End Sub

' A function that Excel refuses does not keep the others from their help.
Public Sub RbDescribe(ByVal functionName As String, ByVal summary As String, ByRef texts() As String)
    Dim macroName As String
    macroName = "'" & ThisWorkbook.Name & "'!" & functionName
    On Error Resume Next
    If texts(0) = "" Then
        Application.MacroOptions Macro:=macroName, Description:=summary, Category:=RB_CATEGORY
    Else
        Application.MacroOptions Macro:=macroName, Description:=summary, Category:=RB_CATEGORY, ArgumentDescriptions:=texts
    End If
    If Err.Number = 0 Then
        mDescribedCount = mDescribedCount + 1
    Else
        If mRefusedCount = 0 Then mFirstRefusal = functionName & ": " & Err.Description
        mRefusedCount = mRefusedCount + 1
    End If
    On Error GoTo 0
End Sub

' For riskblatt doctor. Empty if every function has its help.
Public Function RbHelpProblem() As String
    If mRounds = 0 Then
        RbHelpProblem = RbText("Excel has not yet taken the functions' help texts.")
    ElseIf mRefusedCount > 0 Then
        RbHelpProblem = RbText("Excel refused the help texts of {count} functions, which still calculate. The first is {cause}", _
            "count", mRefusedCount, "cause", mFirstRefusal)
    End If
End Function
