<opsa-mef><define-gate name="top"><or><event name="a"/><event name="b"/></or></define-gate>
<define-basic-event name="a"><exponential><parameter name="r"/><system-mission-time/></exponential></define-basic-event>
<define-parameter name="r" unit="hours-1"><div><lognormal-deviate><int value="-9"/><pi/></lognormal-deviate><float value="1e300"/></div></define-parameter>
<define-basic-event name="b"><switch><case><lt><pi/><int value="3"/></lt><sub><int value="1"/><exp><neg><pi/></neg></exp></sub></case>
<ite><int value="1"/><mul><pow><float value="0.9"/><pi/></pow><GLM><int value="0"/><pi/><pi/><pi/></GLM></mul>
<Weibull><pi/><pi/><int value="0"/><log><pi/></log></Weibull></ite></switch></define-basic-event></opsa-mef>
