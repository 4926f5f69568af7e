@NFA-bits
%Name A
%Alphabet-auto
%States-enum _[p<U+0020>q] x-y [a,b] 1>2 lone
%Spelled _[p<U+0020>q]
%Letters characters
%Variables a0 a1 a2 a3 a4 a5 a6 a7
%Initial _[p<U+0020>q] x-y
%Final 1>2 lone
[a,b] (a7 & (a6 & (a5 & (!a4 & (a3 & (!a2 & (!a1 & a0))))))) x-y
x-y (!a7 & (!a6 & (!a5 & (!a4 & (!a3 | (a3 & (!a2 & (!a1 | (a1 & !a0))))))))) 1>2
_[p<U+0020>q] (!a7 & (a6 & (a5 & (!a4 & (!a3 & ((!a2 & ((!a1 & a0) | a1)) | (a2 & (!a1 | (a1 & !a0))))))))) [a,b]
