Minimize
 cost: 4 bulk + 7 retail
Subject To
 need: bulk + retail >= 35
Bounds
 50 <= bulk <= 200
 retail <= 30
Semi-Continuous
 bulk
End
