@NFA-bits
%Name A
%Alphabet-auto
%States-enum _[p<U+0020>q] x-y [a,b] 1>2 lone
%Spelled _[p<U+0020>q]
%Letters numbers
%Variables a0 a1 a2 a3 a4
%Initial _[p<U+0020>q] x-y
%Final 1>2 lone
_[p<U+0020>q] (!a4 & (!a3 & (a2 & (!a1 & a0)))) [a,b]
[a,b] (!a4 & (!a3 & (a2 & (!a1 & a0)))) x-y
_[p<U+0020>q] (!a4 & ((!a3 & ((!a2 & (a1 & a0)) | (a2 & ((!a1 & !a0) | a1)))) | (a3 & (!a2 & (!a1 & !a0))))) [a,b]
x-y (a4 & ((!a3 & a2) | (a3 & (!a2 | (a2 & (!a1 | (a1 & !a0))))))) 1>2
