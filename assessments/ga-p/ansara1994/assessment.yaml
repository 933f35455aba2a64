reference: ansara1994
recommended: true
range: [250, 2000]
credit: I. Ansara, C. Chatillon, private communication
